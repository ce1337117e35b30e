import type { AutoTopUpQuote, SpendingFacts } from "@/lib/billing/spending/quote-auto-top-up";
import type { Pool } from "@/lib/catalog/types";
import { formatCredits, formatMoney } from "@/lib/kit/format";

export interface SentenceTerms extends SpendingFacts {
  taxAdded: boolean;
}

function money(cents: bigint, { currency }: SentenceTerms): string {
  return formatMoney(cents, currency, { trim: true });
}

function nameOf(pool: Pool, { pools }: SentenceTerms): string {
  return pools.length > 1 ? pool.name : "credits";
}

function beforeTax({ taxAdded }: SentenceTerms): string {
  return taxAdded ? " before tax" : "";
}

/** "When my credits run out, buy 500 for $50, up to $200 a cycle." */
export function autoTopUpSentence({ rules, capCents }: AutoTopUpQuote, terms: SentenceTerms): string {
  const clauses = rules.map(({ pool, block, blockCents, threshold, first }) => {
    const runOut = first === "overage" ? "and my overage run out" : "run out";
    const moment = threshold === null ? runOut : `fall to ${formatCredits(threshold, pool.decimals)}`;
    return `my ${nameOf(pool, terms)} ${moment}, buy ${formatCredits(block, pool.decimals)} for ${money(blockCents, terms)}`;
  });
  const period = terms.monthly ? "a cycle" : "in any 30 days";
  return `When ${clauses.join(", and when ")}, up to ${money(capCents, terms)} ${period}${beforeTax(terms)}.`;
}

export function firstPurchaseSentences({ rules }: AutoTopUpQuote, terms: SentenceTerms): string[] {
  return rules.flatMap(({ pool, purchase }) => {
    if (!purchase) return [];
    const bought = `${formatCredits(purchase.units, pool.decimals)} for ${money(purchase.cents, terms)}${beforeTax(terms)}`;
    return `Your ${nameOf(pool, terms)} are that low already, so your next call buys ${bought}. A large call may need more, within the cap.`;
  });
}

/** Where the plan has overage too: which of the two comes first, and the most that they cost together. */
export function costSentences(quote: AutoTopUpQuote, terms: SentenceTerms): string[] {
  if (quote.overageCents === 0n) return [];
  const order = quote.rules.flatMap(({ pool, first }) => {
    const of = terms.pools.length > 1 ? ` of ${pool.name}` : "";
    if (first === null) return [];
    return first === "overage"
      ? `Overage${of} comes first, up to its ceiling. To buy before that, set a balance to buy early at.`
      : `Auto top-up${of} comes first, and overage pays for what it does not cover.`;
  });
  if (quote.overageCents === null || quote.mostCents === null)
    return [...order, "The cap does not limit overage, which has no ceiling until you set one."];
  const [overage, most] = [money(quote.overageCents, terms), money(quote.mostCents, terms)];
  return [
    ...order,
    `The cap does not limit overage, whose next invoice can reach ${overage}. Together they can cost up to ${most}${beforeTax(terms)} this cycle, beyond the price of your plan.`,
  ];
}
