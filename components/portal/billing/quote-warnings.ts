import type { Quote } from "@/lib/billing";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import { formatDate } from "@/lib/kit/format";
import type { BillingView } from "./wording";

/** What a change takes away or undoes, a sentence each. */
export function quoteWarnings({ billing, timeZone }: BillingView, { kind, terms, effects, pools }: Quote): string[] {
  const { drops } = effects;
  const dropped = drops?.source === "cancellation" ? "cancellation" : `change to ${drops?.planName}`;
  const upgrading = [...billing.underWay, ...billing.unpaid].some((payment) => payment.kind === "upgrade");
  const fewer = pools.filter(({ leftBefore, leftAfter }) => leftAfter === 0n && leftBefore !== 0n);
  return [
    effects.apiAccessEnds && `API access ends: ${terms.name} has none, so calls with your keys will be refused.`,
    effects.negotiatedTermsEnd && "The terms that were agreed with us end.",
    drops && kind !== "keep" && `This undoes your ${dropped} on ${formatDate(drops.from, timeZone)}.`,
    upgrading && "The upgrade that awaits its payment is dropped. If that money still arrives, it is refunded.",
    // With no API access, the loss of each limit and allowance goes without saying.
    ...(effects.apiAccessEnds
      ? []
      : [
          ...fewer.map(({ pool }) => `You will have no ${pool.name} left.`),
          ...effects.losses.map(({ warning }) => warning),
        ]),
    ...effects.topUpsStop.map(({ name }) => `Auto top-up stops, since ${terms.name} does not sell ${name}.`),
  ].filter((text) => typeof text === "string");
}

/** How long the credits that were bought will last, beside the date of the change. */
export function boughtSentences({ billing, timeZone }: BillingView, { pools, startsAt, terms }: Quote): string[] {
  const changeAt = startsAt ?? billing.account.now;
  return pools.flatMap(({ pool, bought }) => {
    const byEnd = new Map<string, bigint>();
    for (const { units, endsAt } of bought) {
      const day = endsAt === null ? null : formatDate(endsAt, timeZone);
      const ends = endsAt !== null && endsAt <= changeAt;
      const unusable = terms.apiAccess ? "" : ", but no call can use them without API access";
      const fate = ends ? `end on ${day}` : `${day ? `last until ${day}` : "do not expire"}${unusable}`;
      byEnd.set(fate, (byEnd.get(fate) ?? 0n) + units);
    }
    return [...byEnd].map(
      ([fate, units]) => `You have ${describeAmount(units, pool)} left from top-ups, which ${fate}.`,
    );
  });
}
