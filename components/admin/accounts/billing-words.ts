import type { Bill, Billing, Quote } from "@/lib/billing";
import { choiceOf, moveOf } from "@/lib/billing/timeline/phases";
import { describeBenefits, describeLimits } from "@/lib/catalog/describing/describe-terms";
import { formatDate, formatMoney, formatRecurring } from "@/lib/kit/format";
import type { Interval, Phase, RenewalPrice } from "@/lib/ledger/timeline";

/** A quote in an admin's words. */
export interface QuoteWords {
  facts: { label: string; lines: string[] }[];
  warnings: string[];
}

export function describePrice({ cents, interval }: RenewalPrice, currency: string): string {
  return formatRecurring(cents, currency, interval);
}

export function describeBill(bill: Bill, cents: bigint, currency: string, timeZone: string): string {
  return `${formatMoney(cents, currency)} on ${formatDate(bill.at, timeZone)}, for a ${bill.interval} of ${bill.planName}`;
}

export function describeBalance(cents: bigint, currency: string): string {
  return cents > 0n
    ? `${formatMoney(cents, currency)} was too small to charge, and is carried to the next invoice.`
    : `A credit of ${formatMoney(-cents, currency)} is taken off the next invoice.`;
}

/** A phase that has not begun. */
export function describePhase({ source, from, plan, price }: Phase, present: Phase, timeZone: string): string {
  const { name, id, currency } = plan.base;
  const on = formatDate(from, timeZone);
  const paying = price ? `, at ${describePrice(price, currency)}` : "";
  const ending = Object.keys(present.overrides).length > 0 ? " The negotiated terms end then." : "";
  switch (source) {
    case "cancellation":
      return `The customer has cancelled, and falls to ${name} on ${on}.${ending}`;
    case "downgrade":
      return `The customer goes down to ${name} on ${on}${paying}.${ending}`;
    case "upgrade":
      return `The customer goes up to ${name} once the renewal of ${on} is paid${paying}.`;
    case "interval":
      return `The customer changes to paying by the ${price?.interval} on ${on}${paying}.`;
    case "trial_end":
      return `The trial ends on ${on}, and the account falls to ${name} unless it subscribes.`;
    case "expiry": {
      const bills = price ? ` Renewals from then on bill ${describePrice(price, currency)}.` : "";
      return `The negotiated terms end on ${on}.${present.price && !price ? " Its subscription ends then." : bills}`;
    }
    case "lapse":
      return `Unless a renewal is paid, the account falls to ${name} on ${on}.${ending}`;
    default: {
      const target = id === present.plan.base.id ? `the terms of version ${plan.version}` : name;
      const ends = present.price && !price ? " Its subscription ends then." : "";
      return `The account moves to ${target} on ${on}${paying}.${ends}`;
    }
  }
}

/** `asked` has the plan and the interval that the admin chose, if any. */
export function describeQuote(
  quote: Quote,
  billing: Billing,
  asked: { plan?: string; interval?: Interval },
  timeZone: string,
): QuoteWords {
  const { terms, nextBill, overageNowCents, chargedNowCents, pools } = quote;
  const { catalog } = billing.account;
  const money = (cents: bigint): string => formatMoney(cents, catalog.currency);
  const limits = describeLimits(catalog, terms).map(({ label, value }) => `${label}: ${value}`);
  const balanceWaits = nextBill && overageNowCents === 0n && billing.balanceCents !== 0n;
  const tax = billing.taxAdded ? ", before tax" : "";
  const invoiced = billing.paymentsOn ? "is invoiced at once" : "is closed, for you to invoice";
  const facts: Record<string, (string | false | null)[]> = {
    Plan: [terms.name, !terms.apiAccess && "No API access"],
    "Charged now": [
      overageNowCents === 0n ? "Nothing" : `${money(chargedNowCents)}${tax}`,
      overageNowCents > 0n && `Overage of ${money(overageNowCents)} ${invoiced}, since these terms have none.`,
      quote.balanceCents !== 0n && describeBalance(quote.balanceCents, catalog.currency),
    ],
    "Next bill": [
      nextBill ? describeBill(nextBill, nextBill.priceCents, catalog.currency, timeZone) + tax : "None",
      balanceWaits && describeBalance(billing.balanceCents, catalog.currency),
    ],
    Gives: describeBenefits(catalog, terms),
    Limits: terms.apiAccess ? limits : [],
  };
  const emptied = pools.filter(({ leftBefore, leftAfter }) => leftBefore !== 0n && leftAfter === 0n);
  return {
    facts: Object.entries(facts).flatMap(([label, all]) => {
      const lines = all.filter((line) => typeof line === "string");
      return lines.length > 0 ? { label, lines } : [];
    }),
    warnings: [
      ...billingWarnings(quote, billing, asked, timeZone),
      quote.effects.apiAccessEnds && "API access ends, so every call is refused.",
      quote.effects.negotiatedTermsEnd && "The negotiated terms are removed.",
      ...emptied.map(({ pool }) => `The account is left with no ${pool.name}.`),
      ...quote.effects.topUpRates.map(
        ({ pool }) => `Auto top-up of ${pool.name} pauses until the customer agrees to the higher rate.`,
      ),
      ...quote.effects.topUpsStop.map(({ name }) => `Auto top-up of ${name} stops, since these terms sell none.`),
    ].filter((line) => typeof line === "string"),
  };
}

function billingWarnings(
  { terms, price, effects }: Quote,
  { account, paymentsOn, unpaid, underWay }: Billing,
  asked: { plan?: string; interval?: Interval },
  timeZone: string,
): (string | false | null)[] {
  const { timeline } = account.standing;
  const [choice, move] = [choiceOf(timeline), moveOf(timeline)];
  const { currency, name, priceCents } = terms;
  const worth = priceCents ? ` (${describePrice({ cents: priceCents, interval: "month" }, currency)})` : "";
  const unbilled = price === null && (priceCents === null ? effects.subscriptionEnds : priceCents > 0n);
  const noSubscription = paymentsOn ? "the account has no subscription" : "payments are off";
  const refusedInterval = price && asked.interval !== undefined && price.interval !== asked.interval;
  const asking = choice?.source === "cancellation" ? "cancellation" : "pending change";
  const upgrading = [...unpaid, ...underWay].some(({ kind }) => kind === "upgrade");
  return [
    effects.trialEnds && `The trial ends now. The account stays on ${name}, with nothing used.`,
    effects.subscriptionEnds && "The subscription ends now, with no refund.",
    unbilled && `Nobody is billed for ${name}${worth}${effects.subscriptionEnds ? "" : `, since ${noSubscription}`}.`,
    effects.priceIsKept &&
      price &&
      `These terms have no price, so the subscription goes on at ${describePrice(price, currency)}.`,
    refusedInterval && !effects.priceIsKept && "These terms have no yearly price, so they are billed by the month.",
    effects.intervalBecomes && `The subscription changes to paying by the ${effects.intervalBecomes}.`,
    effects.drops && !effects.subscriptionEnds && `The customer's ${asking} is dropped.`,
    choice &&
      !effects.drops &&
      `The customer's ${asking} stands, and takes effect on ${formatDate(choice.from, timeZone)}.`,
    choice &&
      !effects.drops &&
      ["downgrade", "cancellation"].includes(choice.source) &&
      "These terms last only until then.",
    move && asked.plan !== undefined && `The move to ${move.plan.base.name} that was to come is called off.`,
    upgrading && "An upgrade that awaits its payment is withdrawn, and refunded if it is paid.",
  ];
}
