import type { Quote } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import { formatDate } from "@/lib/kit/format";
import { type BillingView, cardText, priceText, recurringText } from "./wording";

/** What is paid, and from when. */
export function quoteSentence({ billing, timeZone }: BillingView, quote: Quote): string {
  if (quote.blocked) return quote.blocked;
  const { terms, price, nextBill } = quote;
  const day = formatDate(quote.startsAt ?? billing.account.now, timeZone);
  const now = priceText(billing, quote.chargedNowCents);
  const recurring = price ? recurringText(billing, price.cents, price.interval) : "nothing";
  const then =
    nextBill &&
    `From ${formatDate(nextBill.at, timeZone)} you pay ${recurringText(billing, nextBill.priceCents, nextBill.interval)}.`;
  const fromCard = billing.card ? ` with your ${cardText(billing.card)}` : "";
  switch (quote.kind) {
    case "subscribe":
      return sentences(
        `You pay ${now} now${quote.overageNowCents > 0n ? "" : " at Stripe"}, and then ${recurring} until you cancel.`,
        "The plan starts once it is paid for.",
        quote.effects.trialEnds && "That ends your trial, and starts a cycle with nothing used.",
        price?.interval === "year" && "Your credits still come month by month.",
      );
    case "upgrade": {
      const difference =
        price?.interval === "year" ? "the difference for the months that are left" : "the whole difference";
      const start =
        quote.dueNowCents > 0n
          ? `${terms.name} costs ${difference}, and starts once you have paid that${fromCard}.`
          : `${terms.name} starts at once, since this period's payment covers it.`;
      return sentences(start, then);
    }
    case "upgrade_later":
      return `Nothing is charged now. ${terms.name} starts when the renewal of ${day} is paid, usually about an hour after it is due, at ${recurring}. If that payment fails, you can keep ${billing.account.standing.terms.name}.`;
    case "downgrade":
    case "interval":
      return `Nothing is charged now, and nothing changes until ${day}. From then you pay ${recurring}. You can undo this until that day.`;
    case "cancel":
      return quote.startsAt === null
        ? `The period that you paid for is over, so its renewal is dropped and the account moves to ${terms.name} now.`
        : `Your plan stays until ${day}, and the account then moves to ${terms.name}. You can undo this until then.`;
    case "free":
      return sentences(
        `${terms.name} costs nothing, and starts at once.`,
        quote.effects.trialEnds
          ? "That ends your trial, and you cannot start another."
          : "What you have used so far still counts.",
      );
    case "keep":
      return sentences(
        quote.dueNowCents > 0n &&
          `The unpaid renewal is withdrawn, and you pay ${now} now${fromCard} for this period of ${terms.name}.`,
        then,
      );
    default:
      return `You are on ${terms.name} already.`;
  }
}

/** What a change takes away or undoes, a sentence each. */
export function quoteWarnings({ billing, timeZone }: BillingView, { kind, terms, effects, pools }: Quote): string[] {
  const { drops } = effects;
  const interval =
    drops?.price && drops.price.interval !== billing.subscription?.paid.interval && `${drops.price.interval}ly billing`;
  const target = drops?.source === "interval" ? interval : [drops?.planName, interval].filter(Boolean).join(" with ");
  const dropped = drops?.source === "cancellation" ? "cancellation" : `change to ${target}`;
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
