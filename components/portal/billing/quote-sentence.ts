import type { Quote } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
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
