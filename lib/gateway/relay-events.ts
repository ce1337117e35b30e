import { setTimeout as sleep } from "node:timers/promises";
import { receiptHeaders, returnedHeaders } from "@/lib/http/headers";
import { SECOND_MS } from "@/lib/kit/time";
import type { Cost, Held } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { endServedCall } from "@/lib/metering/requests/end-call";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { priceStream, streamFormatOf } from "@/lib/metering/requests/price-answer";
import type { Exchange } from "./exchange";
import type { ChunkSource, UpstreamAnswer } from "./upstream";

/** A stream whose caller has hung up is read on for its usage, for this many times the upstream's timeout. */
const TIMEOUTS_TO_READ_ON = 5;
/** The answer's end waits for the charge, so that the caller's next call sees it, but not for a database that is away. */
const CHARGE_WAIT_MS = 5 * SECOND_MS;
/** The first event waits for the record that the stream has begun, so that no event is served off the books. */
const RECORD_WAIT_MS = SECOND_MS;

/** Passes on a stream that is priced by its own events, each as it arrives, and charges it when it ends. */
export async function relayEvents(
  exchange: Exchange,
  call: OpenCall & Held,
  answer: UpstreamAnswer,
  source: ChunkSource,
): Promise<void> {
  const { runtime, timeoutMs, stopped, holds } = exchange.parts;
  const reader = new EventReader(call.operation, streamFormatOf(answer) ?? "sse");
  let deadline: NodeJS.Timeout | undefined;
  const stopListening = exchange.caller.onGone(() => {
    deadline = setTimeout(() => answer.abort(), TIMEOUTS_TO_READ_ON * timeoutMs);
  });
  let broken: { error: unknown } | undefined;
  try {
    // The length is left out, so that the answer is not over for the caller until it has been charged.
    const headers = returnedHeaders(answer.headers, { rewritten: true });
    Object.assign(headers, receiptHeaders(call.hold.id, BigInt(call.hold.units), call.balance));
    // Asks nginx, if it is in front, not to gather the events.
    headers["x-accel-buffering"] = "no";
    exchange.caller.begin(answer.status, headers);
    const soFar = (): Cost => priceStream(call, answer, reader, true);
    await relayAndRead(exchange, source, reader, () => waitBriefly(holds.record(call, soFar), RECORD_WAIT_MS));
  } catch (error) {
    broken = { error };
    answer.abort();
  }
  stopListening();
  clearTimeout(deadline);

  const cutOff = broken !== undefined;
  reader.finish({ cutOff });
  const charging = endServedCall(runtime, call, priceStream(call, answer, reader, cutOff), stopped);
  await waitBriefly(charging);
  if (broken) exchange.fail(broken.error, { "x-farebox-request-id": call.hold.id });
  else exchange.caller.end();
  await charging;
}

export function waitBriefly(work: Promise<unknown>, ms = CHARGE_WAIT_MS): Promise<unknown> {
  return Promise.race([work, sleep(ms, null, { ref: false })]);
}

async function relayAndRead(
  exchange: Exchange,
  source: ChunkSource,
  reader: EventReader,
  onFirstEvent: () => Promise<unknown>,
): Promise<void> {
  for (let chunk = await source.next(); chunk; chunk = await source.next()) {
    const hadNone = reader.tally.events === 0;
    readWithinLimits(exchange, reader, chunk);
    if (hadNone && reader.tally.events > 0) await onFirstEvent();
    await exchange.caller.write(chunk);
  }
}

export function readWithinLimits({ parts, answerShare }: Exchange, reader: EventReader, chunk: Buffer): void {
  reader.add(chunk);
  answerShare.giveBack();
  const tooLarge = reader.pendingSize > parts.runtime.settings.limits.responseBytes;
  if (tooLarge || !answerShare.tryTake(reader.pendingSize)) reader.dropEvent();
}
