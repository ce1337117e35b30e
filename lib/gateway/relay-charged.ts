import type { BegunBody } from "@/lib/http";
import type { Charged } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { watchedFormatOf, whyUnserved } from "@/lib/metering/requests/price-answer";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import { reverseUnserved } from "@/lib/metering/undo-late-commit";
import { StreamWatch } from "@/sdk/src/metering/stream-watch";
import type { Exchange } from "./exchange";
import { readWithinLimits, waitBriefly } from "./relay-events";
import type { UpstreamAnswer } from "./upstream";

/** Passes on an answer that has been charged, and reverses the charge if the API then fails to deliver. */
export function relayCharged(
  exchange: Exchange,
  call: OpenCall & Pick<Charged, "entry">,
  answer: UpstreamAnswer,
  headers: HeaderRecord,
  { start, rest }: BegunBody,
): Promise<void> {
  const format = watchedFormatOf(call, answer);
  const reader = format && new EventReader(call.operation, format);
  const watch = reader && new StreamWatch(reader, answer.headers, (chunk) => readWithinLimits(exchange, reader, chunk));
  // The charge is reversed before the caller sees the end, so that their next call finds the credits back.
  const conclude = async (cutOff: boolean): Promise<void> => {
    const events = watch?.finish(cutOff);
    const reason = !exchange.caller.gone && whyUnserved({ cutOff, events });
    if (reason) await waitBriefly(reverseUnserved(exchange.parts.runtime, call.entry, reason));
  };
  const next = async (): Promise<Buffer | null> => {
    let chunk: Buffer | null;
    try {
      chunk = await rest.next();
    } catch (error) {
      await conclude(true);
      throw error;
    }
    if (chunk) watch?.add(chunk);
    else await conclude(false);
    return chunk;
  };
  return exchange.passOn(answer, headers, { start, rest: { next } });
}
