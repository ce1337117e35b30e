import { type Units, unitsToText } from "@/lib/kit/amounts";
import { sha256 } from "@/lib/kit/ids";
import { currencyDecimals } from "@/lib/kit/money";
import type { Catalog, PlanTerms } from "../types";

/** Terms as a form has them: text by its path in the plan, such as `allowance.api`. What is not set is left out. */
export type TermFields = Readonly<Record<string, string>>;

const NESTED_MAPS = ["rollover", "overage", "credit_rate_limits"];
const MAPS = ["allowance", "top_up_rate", "rate_limits", "input_caps", ...NESTED_MAPS];
export const MONEY = /^(price|yearly_price|top_up_rate\..*|overage\..*\.rate)$/;

export function fieldsOf(terms: PlanTerms, { pools }: Pick<Catalog, "pools">): TermFields {
  const fields: Record<string, string> = { name: terms.name, cycle: terms.cycle, api_access: String(terms.apiAccess) };
  const set = (path: string, value: string | number | null | undefined): void => {
    if (value !== null && value !== undefined && value !== "") fields[path] = String(value);
  };
  set("price", moneyText(terms.priceCents, terms.currency));
  set("yearly_price", moneyText(terms.yearlyPriceCents, terms.currency));
  for (const { id, decimals } of pools.values()) {
    const credits = (units: Units | null | undefined): string | undefined =>
      units === null ? "unlimited" : units === undefined ? undefined : unitsToText(units, decimals);
    set(`allowance.${id}`, credits(terms.allowance.get(id)));
    set(`top_up_rate.${id}`, terms.topUpRate.get(id));
    set(`rollover.${id}.max`, credits(terms.rollover.get(id)));
    set(`overage.${id}.rate`, terms.overage.get(id)?.rate);
    set(`overage.${id}.max`, credits(terms.overage.get(id)?.max));
    for (const [window, units] of Object.entries(terms.creditRateLimits.get(id) ?? {})) {
      set(`credit_rate_limits.${id}.${window}`, credits(units));
    }
  }
  for (const [window, calls] of Object.entries(terms.rateLimits)) set(`rate_limits.${window}`, calls);
  set("concurrency", terms.concurrency);
  for (const [input, cap] of terms.inputCaps) set(`input_caps.${input}`, cap);
  set("stripe_prices", terms.stripePrices.join(", "));
  return fields;
}

function moneyText(cents: bigint | null, currency: string): string | null {
  if (cents === null) return null;
  const decimals = currencyDecimals(currency);
  const [whole, fraction = ""] = unitsToText(cents, decimals).split(".");
  return decimals === 0 ? `${whole}` : `${whole}.${fraction.padEnd(decimals, "0")}`;
}

/** One field of a plan in the catalog's own spelling, or undefined where the form leaves all of it empty. */
export function termValue(term: string, fields: TermFields): unknown {
  if (!MAPS.includes(term)) return leafValue(term, fields[term]);
  // With no prototype, a pool or an input may have any name.
  const root: Record<string, unknown> = Object.create(null);
  for (const [path, text] of Object.entries(fields)) {
    const value = path.startsWith(`${term}.`) ? leafValue(path, text) : undefined;
    if (value === undefined) continue;
    // A pool's id may have dots in it, but what follows it has none.
    const cut = NESTED_MAPS.includes(term) ? path.lastIndexOf(".") : path.length;
    const [name, inner] = [path.slice(term.length + 1, cut), path.slice(cut + 1)];
    root[name] = inner === "" ? value : { ...(root[name] as object | undefined), [inner]: value };
  }
  return Object.keys(root).length === 0 ? undefined : { ...root };
}

/** What an override says to take a term away. */
export function emptyTerm(term: string): object | boolean | null {
  // A plan has API access by leaving the term out, but an override must say so.
  if (term === "api_access") return true;
  return MAPS.includes(term) ? {} : null;
}

/** Text that is not understood is passed on as it is, for the catalog's own check to name. */
function leafValue(path: string, typed = ""): unknown {
  const text = typed.trim();
  if (text === "") return undefined;
  if (path === "name") return text;
  if (path === "api_access") return text === "true" ? undefined : false;
  if (path === "cycle") return text === "monthly" ? undefined : text;
  if (path === "stripe_prices") return text.split(/[\s,]+/).filter(Boolean);
  if (MONEY.test(path)) return text;
  if (text.toLowerCase() === "unlimited") return "unlimited";
  return /^[\d.]+$/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

/** The same for the same terms, in whatever order they were written. */
export function fingerprintOf(fields: TermFields): string {
  return sha256(JSON.stringify(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1))));
}

/** The form's field for a mistake at `path`: that one, or else the first that is filled in below it. */
export function fieldAt(path: string, fields: TermFields): string {
  const bare = path.replace(/\[\d+\]$/, "");
  return Object.keys(fields).find((name) => name === bare || name.startsWith(`${bare}.`)) ?? bare;
}
