import { setTimeout as sleep } from "node:timers/promises";
import { type ChunkSource, returnedHeaders } from "@/lib/http";
import { SECOND_MS } from "@/lib/kit/time";
import type { Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { endServedCall } from "@/lib/metering/requests/end-call";
import { EventReader, type StreamFormat } from "@/lib/metering/requests/event-reader";
import { priceStream } from "@/lib/metering/requests/price-answer";
import type { Forwarding } from "@/lib/metering/requests/price-request";
import { UsageFilter } from "@/sdk/src/metering/usage-filter";
import type { Exchange } from "./exchange";
import type { UpstreamAnswer } from "./upstream";

/** A stream whose caller has hung up is read on for its usage, for this many times the upstream's timeout. */
const TIMEOUTS_TO_READ_ON = 5;
/** The answer's end waits for the charge, so that the caller's next call sees it, but not for a database that is away. */
const CHARGE_WAIT_MS = 5 * SECOND_MS;
/** The first event waits for the record that the stream has begun, so that a crash cannot make it free. */
export const RECORD_WAIT_MS = SECOND_MS;

/** Passes on a stream that is priced by its own events, each as it arrives, and charges it when it ends. */
export async function relayEvents(
  exchange: Exchange,
  call: OpenCall & Forwarding,
  answer: UpstreamAnswer,
  source: ChunkSource,
  { format, headers }: { format: StreamFormat; headers: Record<string, string> },
): Promise<void> {
  const { runtime, timeoutMs, stopped, holds } = exchange.parts;
  const reader = new EventReader(call.operation, format);
  let deadline: NodeJS.Timeout | undefined;
  const stopListening = exchange.caller.onGone(() => {
    if (call.operation.onHangUp === "cancel") answer.abort();
    else deadline = setTimeout(() => answer.abort(), TIMEOUTS_TO_READ_ON * timeoutMs);
  });
  const filter = call.hidesUsage && format === "sse" ? new UsageFilter() : null;
  let bytes = 0;
  const passOn = (chunk: Buffer): Promise<void> | undefined => {
    if (!exchange.caller.gone) bytes += chunk.length;
    return exchange.caller.write(chunk);
  };
  const costNow = (cutOff: boolean): Cost =>
    priceStream(
      call,
      { status: answer.status, headers: answer.headers, measured: exchange.measure(bytes) },
      reader,
      cutOff,
    );
  let broken: { error: unknown } | undefined;
  try {
    // The length is left out, so that the answer is not over for the caller until it has been charged.
    exchange.caller.begin(answer.status, { ...returnedHeaders(answer.headers, { rewritten: true }), ...headers });
    const soFar = (): Cost => costNow(true);
    for (let chunk = await source.next(); chunk; chunk = await source.next()) {
      const hadNone = reader.tally.events === 0;
      readWithinLimits(exchange, reader, chunk);
      if (hadNone && reader.tally.events > 0) await waitBriefly(holds.record(call, soFar), RECORD_WAIT_MS);
      await passOn(filter ? filter.add(chunk) : chunk);
    }
  } catch (error) {
    broken = { error };
    answer.abort();
  }
  if (filter) await passOn(filter.finish());
  stopListening();
  clearTimeout(deadline);

  const cutOff = broken !== undefined;
  reader.finish({ cutOff });
  const charging = endServedCall(runtime, call, costNow(cutOff), stopped);
  await waitBriefly(charging);
  if (broken) exchange.fail(broken.error, { "x-farebox-request-id": call.hold.id });
  else exchange.caller.end();
  await charging;
}

export function waitBriefly(work: Promise<unknown>, ms = CHARGE_WAIT_MS): Promise<unknown> {
  return Promise.race([work, sleep(ms, null, { ref: false })]);
}

/** An event that outgrows the limit or the shared buffers is passed on without being read. */
export function readWithinLimits({ parts, answerShare }: Exchange, reader: EventReader, chunk: Uint8Array): void {
  reader.add(chunk);
  answerShare.giveBack();
  const tooLarge = reader.pendingSize > parts.runtime.settings.limits.responseBytes;
  if (tooLarge || !answerShare.tryTake(reader.pendingSize)) reader.dropEvent();
}
