import { returnedHeaders } from "@/lib/http";
import type { Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { endServedCall } from "@/lib/metering/requests/end-call";
import { priceTransfer } from "@/lib/metering/requests/price-answer";
import type { Exchange } from "./exchange";
import { RECORD_WAIT_MS, waitBriefly } from "./relay-events";
import type { UpstreamAnswer } from "./upstream";

/** Passes on a download that is priced by a `measure`, and charges it when it ends. A caller who leaves pays for their part. */
export async function relayMeasured(
  exchange: Exchange,
  call: OpenCall,
  answer: UpstreamAnswer,
  added: Record<string, string>,
): Promise<void> {
  const { caller, parts } = exchange;
  const { status, headers } = answer;
  const length = Number(headers["content-length"]);
  let bytes = 0;
  const costNow = (cutOff: boolean): Cost =>
    priceTransfer(call, { status, headers, measured: exchange.measure(bytes) }, cutOff);
  const stopListening = caller.onGone(() => answer.abort());
  const begin = (): void => caller.begin(status, { ...returnedHeaders(headers, { rewritten: false }), ...added });
  let last: Buffer | undefined;
  let broken: { error: unknown } | undefined;
  try {
    // With a length of 0, the headers are the whole answer.
    if (length !== 0) begin();
    for (let chunk = await answer.next(); chunk && !caller.gone; chunk = await answer.next()) {
      const isFirst = bytes === 0;
      bytes += chunk.length;
      // The last bytes wait for the charge, so that the caller's next call sees it.
      if (bytes === length) last = chunk;
      else {
        if (isFirst)
          await waitBriefly(
            parts.holds.record(call, () => costNow(false)),
            RECORD_WAIT_MS,
          );
        await caller.write(chunk);
      }
    }
  } catch (error) {
    if (!caller.gone) broken = { error };
  }
  stopListening();

  const charging = endServedCall(parts.runtime, call, costNow(broken !== undefined), parts.stopped);
  await waitBriefly(charging);
  if (length === 0) begin();
  if (last) await caller.write(last);
  if (broken) exchange.fail(broken.error, { "x-farebox-request-id": call.hold.id });
  else caller.end();
  await charging;
}
