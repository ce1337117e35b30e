import type { Charged } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { EventReader } from "@/lib/metering/requests/event-reader";
import { watchedFormatOf, whyUnserved } from "@/lib/metering/requests/price-answer";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import { reverseUnserved } from "@/lib/metering/undo-late-commit";
import type { Exchange } from "./exchange";
import { type BegunBody, passOn } from "./pass-on";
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
  // Before the caller sees the end, so that its next call finds the credits back.
  const conclude = async (cutOff: boolean): Promise<void> => {
    reader?.finish({ cutOff });
    // An answer that falls short of the length it named is a broken download, whatever its type.
    const events = cutOff && answer.headers["content-length"] !== undefined ? undefined : reader?.tally.events;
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
    if (!chunk) await conclude(false);
    else if (reader?.tally.events === 0) readWithinLimits(exchange, reader, chunk);
    return chunk;
  };
  return passOn(exchange, answer, headers, { start, rest: { next } });
}
