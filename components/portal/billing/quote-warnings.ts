import type { Quote } from "@/lib/billing";
import { describeAmount, limitRows } from "@/lib/catalog/describing/describe-terms";
import type { Catalog, PlanTerms, Pool } from "@/lib/catalog/types";
import { formatCredits, formatDate, formatRate } from "@/lib/kit/format";
import type { BillingView } from "./wording";

type Loss = Quote["effects"]["losses"][number];

/** What a change takes away or undoes, a sentence each. */
export function quoteWarnings({ billing, timeZone }: BillingView, { kind, terms, effects, pools }: Quote): string[] {
  const { catalog, standing } = billing.account;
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
          ...effects.losses.map((loss) => lossText(catalog, standing.terms, terms, loss)),
        ]),
    ...effects.topUpsStop.map(({ name }) => `Auto top-up stops, since ${terms.name} does not sell ${name}.`),
  ].filter((text) => typeof text === "string");
}

function lossText(catalog: Catalog, before: PlanTerms, after: PlanTerms, { term, of = "" }: Loss): string | null {
  const pool = catalog.pools.get(of);
  const [name, window] = term.split(".");
  const limit = (row: string): string => {
    const [from, to] = limitRows(catalog, [before, after]).find((each) => each.name === row)?.values ?? [];
    return `${row}: ${to}, down from ${from ?? "no limit"}.`;
  };
  if (name === "rate_limits") return limit(`Calls a ${window}`);
  if (name === "credit_rate_limits") return limit(`${pool?.name} a ${window}`);
  if (name === "concurrency") return limit("Calls in flight");
  if (name === "input_caps") return limit(`Largest ${of}`);
  if (name === "operations") return `${catalog.operations.get(of)?.name ?? of} can no longer be called.`;
  return pool ? poolLossText(pool, before, after, term) : null;
}

function poolLossText(pool: Pool, before: PlanTerms, after: PlanTerms, term: string): string | null {
  const { id, name, decimals } = pool;
  const credits = (units: bigint | null | undefined): string =>
    units === null ? "unlimited" : formatCredits(units ?? 0n, decimals);
  const dearer = (what: string, from = "0", to?: string): string =>
    to ? `${what} ${formatRate(to, after.currency)} a credit, up from ${formatRate(from, after.currency)}.` : "";
  const [overageBefore, overageAfter] = [before.overage.get(id), after.overage.get(id)];
  switch (term) {
    case "allowance":
      return `Your allowance of ${name} falls from ${credits(before.allowance.get(id))} to ${credits(after.allowance.get(id))}.`;
    case "top_up_rate":
      return (
        dearer(`Top-ups of ${name} cost`, before.topUpRate.get(id), after.topUpRate.get(id)) ||
        `You can no longer buy ${name}.`
      );
    case "overage.rate":
      return dearer(`Overage of ${name} costs`, overageBefore?.rate, overageAfter?.rate) || `Overage of ${name} ends.`;
    case "overage.max":
      return overageAfter
        ? `Overage goes up to ${describeAmount(overageAfter.max, pool)}, down from ${credits(overageBefore?.max)}.`
        : null;
    case "rollover":
      return after.rollover.has(id)
        ? `At most ${credits(after.rollover.get(id))} unused ${name} roll over.`
        : `Unused ${name} no longer roll over.`;
    default:
      return null;
  }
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
