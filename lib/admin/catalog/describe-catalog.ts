import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { describePackPrice, describeSignupAmount } from "@/lib/catalog/describing/describe-packs";
import { describeBenefits, describeLimits, describeWelcome } from "@/lib/catalog/describing/describe-terms";
import { sampleQuote } from "@/lib/catalog/describing/sample-request";
import { describeSpan } from "@/lib/catalog/expiry";
import { describeMatch } from "@/lib/catalog/request/match";
import { termParts } from "@/lib/catalog/terms";
import { hasAllowance } from "@/lib/catalog/terms/per-pool";
import type { Catalog, Expiry, Input, Match, Operation, Output, PlanTerms, Rate, Route } from "@/lib/catalog/types";
import { formatCount, formatCredits, formatNumber, formatRecurring } from "@/lib/kit/format";

/** Values in words, by their labels. What is not set is left out or empty. */
export type Facts = Readonly<Record<string, string>>;

/** A plan's terms by their paths, which stay the same when a pool is renamed. */
export function planFacts(plan: PlanTerms, catalog: Catalog): Facts {
  return Object.fromEntries(
    termParts(catalog, [plan]).flatMap(({ path, text, format = String }) => {
      const value = text(plan);
      return value ? [[path, format(value)]] : [];
    }),
  );
}

/** What a plan costs and gives, for one that is added or removed. */
export function planSummary(plan: PlanTerms, catalog: Catalog): string {
  const { priceCents, yearlyPriceCents, currency } = plan;
  const lines = [
    priceCents === null ? "Not sold" : formatRecurring(priceCents, currency, "month"),
    yearlyPriceCents !== null && formatRecurring(yearlyPriceCents, currency, "year"),
    !hasAllowance(plan) && "No credits",
    !plan.apiAccess && "No API access",
    ...describeBenefits(catalog, plan),
    ...describeWelcome(catalog, plan),
    ...describeLimits(catalog, plan).flatMap(({ label, value }) => (/\d/.test(value) ? `${label}: ${value}` : [])),
  ];
  return lines.filter(Boolean).join("\n");
}

/** Everything that decides what a call costs must be among these, or the review would not list a change to it. */
export function operationFacts(operation: Operation): Facts {
  const { pool, routes, plans, chargeOn, duplicateWindowSeconds, rateLimits } = operation;
  return {
    Price: describePrice(operation, { exact: true }),
    Formula: formulaText(operation),
    ...rateFacts(operation),
    "Price in your words": operation.priceText ?? "",
    "On the pricing page": operation.hidden ? "Hidden" : "",
    "Only for requests where": matchText(operation.when),
    "Tried after": operation.when ? triedBefore(operation).join(", ") : "",
    "Free for answers where": matchText(operation.freeWhen),
    "Escaped slashes in a parameter": operation.encodedSlashes ? "Allowed" : "",
    "Forwarded to": operation.upstream ?? "",
    "A stream whose caller leaves": operation.onHangUp === "cancel" ? "Is stopped" : "",
    "Shape of refusals": operation.errors ?? "",
    "Asks a stream for its usage": operation.askUsage ? "Yes" : "",
    "A sample call": operation.inputs.length + operation.outputs.length > 0 ? sampleText(operation) : "",
    "List of a batch": operation.each?.text ?? "",
    ...Object.fromEntries(operation.inputs.flatMap(inputFacts)),
    ...Object.fromEntries(operation.outputs.flatMap(outputFacts)),
    "An answer that lacks an output": operation.outputs.length > 0 ? WHEN_MISSING[operation.whenMissing] : "",
    Pool: pool.id,
    Routes: routesText(routes),
    Plans: plans === null ? "All" : plans.toSorted().join(", "),
    "Charged statuses": rangesText(chargeOn),
    "Repeats are free for": duplicateWindowSeconds > 0 ? formatCount(duplicateWindowSeconds, "second") : "",
    "Rate limits": Object.entries(rateLimits)
      .map(([window, calls]) => `${formatNumber(calls)} a ${window}`)
      .join(", "),
  };
}

const WHEN_MISSING = { refuse: "Is refused", zero: "Counts it as 0", hold: "Costs its whole hold" };

function formulaText({ price: { base, variable, multiplier, atMost } }: Operation): string {
  const factor =
    multiplier && "by" in multiplier
      ? `${multiplier.by} (${[...multiplier.values].map(([key, { text }]) => `${key}: ${text}`).join(", ")}${multiplier.default ? `, otherwise ${multiplier.default.text}` : ""})`
      : multiplier?.text;
  return [`${base.source} + ${variable.source}`, factor && `× ${factor}`, atMost && `at most ${atMost.source}`]
    .filter(Boolean)
    .join(", ");
}

function rateFacts({ price: { rates } }: Operation): Facts {
  if (!rates) return {};
  const { rows, per } = rates;
  const text = (row: readonly Rate[] | null): string =>
    row ? `${row.map(({ name, text }) => `${name} ${text}`).join(", ")}, per ${formatNumber(per)}` : "";
  if (!("by" in rows)) return { Rates: text(rows) };
  return {
    ...Object.fromEntries([...rows.values].map(([key, row]) => [`Rates for ${rows.by} ${key}`, text(row)])),
    [`Rates for any other ${rows.by}`]: text(rows.default),
  };
}

function matchText(match: Match | null): string {
  return match ? describeMatch(match) : "";
}

/** The first `when` that holds is taken, so their order can change a price. */
function triedBefore(operation: Operation): string[] {
  const peers = operation.peers ?? [];
  return peers.slice(0, peers.indexOf(operation)).flatMap(({ id, when }) => (when ? id : []));
}

function sampleText(operation: Operation): string {
  const quote = sampleQuote(operation, operation.byPlan?.[0]);
  if (!quote) return "";
  const [min, max] = [quote.min, quote.max].map((units) => formatCredits(units, operation.pool.decimals));
  return `${min === max ? "" : `${min} to `}${max} ${max === "1" ? "credit" : "credits"}`;
}

function inputFacts(input: Input): [string, string][] {
  const { name, type, from, min, max, oneOf, forward } = input;
  const bounds = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `${min} to ${formatNumber(max)}`;
  const fallback = input.default === null ? "Required" : JSON.stringify(input.default);
  return [
    [
      `Input ${name}`,
      `${type}, from ${[from, ...input.alsoFrom].map(({ text }) => text).join(" or ")}${input.in ? ` in the ${input.in}` : ""}`,
    ],
    [`Items that count for ${name}`, matchText(input.where) + (input.nested ? ", at any depth" : "")],
    [`Scale of ${name}`, input.scale?.text ?? ""],
    [`Default of ${name}`, fallback + (type === "int" && input.default !== null && !forward ? ", not forwarded" : "")],
    [`Allowed for ${name}`, type === "bool" || type === "present" ? "" : [bounds, ...(oneOf ?? [])].join(", ")],
  ];
}

function outputFacts(output: Output): [string, string][] {
  const { name, kind, paths, of, atMost, scale, partial } = output;
  return [
    [`Output ${name}`, `${kind}${of ? ` of ${of.text}` : ""} at ${paths.map(({ text }) => text).join(" or ")}`],
    [`Items that count for ${name}`, matchText(output.where)],
    [`Taken away from ${name}`, output.minus.join(", ")],
    [`Default of ${name}`, `${output.default ?? ""}`],
    [`Bound on ${name}`, atMost?.source ?? ""],
    [`Scale of ${name}`, scale?.text ?? ""],
    [`Estimate of ${name} for a broken stream`, partial?.source ?? ""],
  ];
}

/** What belongs to no one plan or operation. */
export function catalogFacts(catalog: Catalog): Facts {
  const { blocks, expire } = catalog.topUps;
  const open = [...catalog.routes.byMethod.values()].flat().filter(({ operation }) => operation === null);
  return {
    Limits: catalog.enforce ? "Enforced" : "Not enforced: no call is refused for credits, caps or rate",
    Currency: catalog.currency.toUpperCase(),
    ...Object.fromEntries([...catalog.pools.values()].map(({ id, decimals }) => [`Decimals of ${id}`, `${decimals}`])),
    "Sign-up plan": catalog.signupPlan,
    "Free routes, with no key": routesText(open.map(({ route }) => route)),
    "Default pool": catalog.defaultPool.id,
    "Cycles start at": catalog.cycleAnchor,
    "Status when out of credits": `${catalog.responses.exhausted}`,
    "Shape of refusals": catalog.responses.errors ?? "",
    "Path of the customer API": catalog.usagePath,
    "Receipt in the answer's body": catalog.responses.metadata ? "Yes" : "No",
    "Top-up sizes": blocks.map(formatNumber).join("; "),
    "Top-ups expire": expiryText(expire),
    "Sign-up credits": describeSignupAmount(catalog) ?? "",
    "Sign-up credits expire": catalog.signupCredits ? expiryText(catalog.signupCredits.expire) : "",
    ...packFacts(catalog),
    "New keys begin with": catalog.keyPrefix,
    "More places for a key": catalog.apiKeyFrom.map((place) => Object.entries(place).flat().join(" ")).join(", "),
  };
}

function packFacts({ packs, currency }: Catalog): Facts {
  return Object.fromEntries(
    [...packs.values()].flatMap((pack) => [
      [`Pack ${pack.id}`, `${pack.name}: ${describePackPrice(pack, currency)}`],
      [`Credits of the pack ${pack.id} expire`, expiryText(pack.expire)],
      [`Plans that may buy the pack ${pack.id}`, pack.plans?.toSorted().join(", ") ?? "All"],
    ]),
  );
}

function expiryText(expire: Expiry): string {
  return typeof expire === "string" ? expire : `after ${describeSpan(expire)}`;
}

function routesText(routes: readonly Route[]): string {
  // The route table has a GET route under HEAD as well.
  return [...new Set(routes.map(({ method, path }) => `${method} ${path}`))].sort().join(", ");
}

/** Such as "200–299, 404". */
function rangesText(statuses: ReadonlySet<number>): string {
  const starts = [...statuses].filter((status) => !statuses.has(status - 1)).sort((a, b) => a - b);
  return starts
    .map((start) => {
      let end = start;
      while (statuses.has(end + 1)) end++;
      return end === start ? `${start}` : `${start}–${end}`;
    })
    .join(", ");
}
