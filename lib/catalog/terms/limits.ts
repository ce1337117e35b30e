// The terms that fill the table of limits. Each value is a ceiling, and a plan that gives none has no limit.
import { formatNumber } from "@/lib/kit/format";
import type { Field } from "../field";
import { inSentence, labelOfCap, singularOf } from "../labels";
import { RATE_WINDOWS } from "../rate-windows";
import type { Catalog, PlanTerms, RateLimits } from "../types";
import { quoted, suggestName } from "../words";
import { creditsField, parsePerPool } from "./per-pool";
import { blame, gainIn, type Term, type TermPart } from "./term";

export const rateLimits: Term<RateLimits> = {
  key: "rate_limits",
  negotiable: true,
  depth: 1,
  parse: parseRateLimits,
  parts: () =>
    RATE_WINDOWS.map((window) =>
      callLimit(`rate_limits.${window}`, `Calls a ${window}`, (plan) => plan.rateLimits[window]),
    ),
};

export const creditRateLimits: Term<PlanTerms["creditRateLimits"]> = {
  key: "credit_rate_limits",
  negotiable: true,
  depth: 2,
  parse: (field, context) =>
    parsePerPool(field, context, "{ second: 300 }", (entry, pool) =>
      parsePerWindow(entry, (limit) => limit.credits(pool, 1n)),
    ),
  parts: ({ pools }) =>
    [...pools.values()].flatMap((pool) =>
      RATE_WINDOWS.map((window) => {
        const unitsOf = (plan: PlanTerms): bigint | undefined => plan.creditRateLimits.get(pool.id)?.[window];
        return {
          ...limitWords(`${pool.name} a ${window}`, (plan) => creditsField(unitsOf(plan), pool)),
          path: `credit_rate_limits.${pool.id}.${window}`,
          section: pool,
          label: `Credits a ${window}`,
          gain: (before, after) => gainIn(unitsOf(before), unitsOf(after)),
        };
      }),
    ),
};

export const concurrency: Term<number | null> = {
  key: "concurrency",
  negotiable: true,
  parse: (field) => (field.value === null ? null : (field.whole(1, 10_000) ?? null)),
  parts: () => [callLimit("concurrency", "Calls in flight", (plan) => plan.concurrency)],
};

export const inputCaps: Term<PlanTerms["inputCaps"]> = {
  key: "input_caps",
  negotiable: true,
  depth: 1,
  parse(field) {
    const caps = new Map<string, number>();
    for (const [name, entry] of field.entries("{ limit: 100 }")) {
      const cap = entry.whole();
      if (cap !== undefined) caps.set(name, cap);
    }
    return caps;
  },
  check(plan, written, catalog) {
    for (const name of plan.inputCaps.keys()) {
      const cappable = cappableInputs(catalog);
      if (cappable.has(name)) continue;
      const mistake = `No operation has a number, list or string input ${quoted(name)} to cap.`;
      blame(written.get("input_caps").get(name), `${mistake} ${suggestName(name, cappable)}`);
    }
  },
  parts: (catalog, plans) =>
    [...new Set(plans?.flatMap((plan) => [...plan.inputCaps.keys()]) ?? cappableInputs(catalog))].map((name) => ({
      ...callLimit(`input_caps.${name}`, capWords(catalog, name), (plan) => plan.inputCaps.get(name)),
      section: "caps",
      label: name,
      title: `Cap on ${name}`,
      placeholder: "No cap",
    })),
};

/** "Most comps (num_comps)": a caller who meets the cap knows the input by its parameter. */
function capWords(catalog: Catalog, name: string): string {
  const label = labelOfCap(catalog, name);
  const words = `${singularOf(label) ? "Most" : "Largest"} ${inSentence(label)}`;
  return inSentence(label) === name ? words : `${words} (${name})`;
}

export function parseRateLimits(field: Field): RateLimits {
  return parsePerWindow(field, (limit) => limit.whole(1));
}

function parsePerWindow<Limit>(field: Field, read: (limit: Field) => Limit | undefined): RateLimits<Limit> {
  field.entriesOf("window", RATE_WINDOWS, "{ second: 5, minute: 100 }");
  const limits: RateLimits<Limit> = {};
  for (const window of RATE_WINDOWS) {
    const limit = read(field.get(window));
    if (limit !== undefined) limits[window] = limit;
  }
  return limits;
}

function callLimit(path: string, label: string, read: (plan: PlanTerms) => number | null | undefined): TermPart {
  return {
    path,
    label,
    section: "rates",
    ...limitWords(label, (plan) => read(plan)?.toString()),
    // A plan with no API access takes no calls, so its limits on calls are neither better nor worse.
    gain: (before, after) => (before.apiAccess && after.apiAccess ? gainIn(read(before), read(after)) : 0),
  };
}

function limitWords(limit: string, text: TermPart["text"]): Omit<TermPart, "path" | "section" | "label"> {
  const shown = (value?: string): string => (value === undefined ? "no limit" : formatNumber(value));
  return {
    limit,
    text,
    title: limit,
    placeholder: "No limit",
    format: formatNumber,
    loss: (before, after) => `${limit}: ${shown(text(after))}, down from ${shown(text(before))}.`,
  };
}

/** Every plan of a catalog is checked against the same names, so they are collected once. */
const cappableNames = new WeakMap<object, Set<string>>();

function cappableInputs({ operations }: Catalog): ReadonlySet<string> {
  const known = cappableNames.get(operations);
  if (known) return known;
  const inputs = [...operations.values()].flatMap((operation) => operation.inputs);
  const names = new Set(inputs.filter(({ type }) => type !== "bool" && type !== "present").map(({ name }) => name));
  cappableNames.set(operations, names);
  return names;
}
