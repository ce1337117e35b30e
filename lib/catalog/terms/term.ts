import type { Field } from "../field";
import type { Catalog, PlanTerms, Pool } from "../types";

/** Everything that the catalog, the console and the pages know about one field of a plan. */
export interface Term<Value = unknown> {
  /** The field's name in the catalog, such as `top_up_rate`. */
  key: string;
  /** Whether one account's overrides may replace the term. */
  negotiable: boolean;
  /** Gives the term's default where `field` is left out. */
  parse(field: Field, context: ParseContext): Value;
  /** Refuses a value that makes no sense beside the plan's other terms. `written` is the whole plan, or the overrides. */
  check?(plan: PlanTerms, written: Field, catalog: Catalog): void;
  /** What is left of the term once overrides have changed the others. Stored overrides are trimmed, never refused. */
  trim?(plan: PlanTerms): Value;
  /** `plans` are those that are being shown or compared. A form gives none, and gets every part that could be filled in. */
  parts(catalog: Catalog, plans?: readonly PlanTerms[]): TermPart[];
  /** How many maps lie around the term's values: 1 in `allowance.api`, 2 in `overage.api.rate`. */
  depth?: 1 | 2;
  /** The keys that lead from the term to the value at `path`, for a term whose values lie at several depths. */
  steps?(path: string): string[];
  /** What the catalog says for text typed in a form; undefined leaves it out. Without this, text is read as a number. */
  fromText?(text: string, path: string): unknown;
  /** What an override says for a field that the form leaves out, if that is not null or an empty map. */
  whenEmpty?: unknown;
}

export interface ParseContext {
  id: string;
  currency: string;
  pools: Catalog["pools"];
}

/** A card of the plan form. Each pool has a card of its own too. */
export type Section = "plan" | "price" | "trial" | "rates" | "caps" | "card" | "stripe";

/** One value of a term, such as the overage rate of one pool: its form field and its words. */
export interface TermPart {
  /** The value's place in a plan, such as `overage.api.rate`, which is also the name of its form field. */
  path: string;
  section: Section | Pool;
  label: string;
  placeholder?: string;
  hint?: string;
  /** Replaces `hint` in the form that negotiates one account's terms. */
  negotiatingHint?: string;
  required?: boolean;
  /** Whether the field takes several lines. */
  lines?: boolean;
  options?: readonly { value: string; label: string }[];
  /** The value as it is typed in the form; undefined where the plan has none. */
  text(plan: PlanTerms): string | undefined;
  /** The part's name in the review of a draft, where `label` alone would not say which pool or input is meant. */
  title?: string;
  /** Formats `text` for people to read, as with a currency's symbol. */
  format?(text: string): string;
  /** The part's lines on a pricing card. */
  benefits?(plan: PlanTerms): string[];
  /** The name of the part's row in the table of limits. */
  limit?: string;
  /** Above 0 where `after` is better for the customer than `before`, and below 0 where it is worse. */
  gain?(before: PlanTerms, after: PlanTerms): number;
  /** The warning that a customer reads before a change for the worse. */
  loss?(before: PlanTerms, after: PlanTerms): string | null;
}

/** Refuses `place` only if it was written, so that overrides are not blamed for what their plan says. */
export function blame(place: Field, message: string | null): void {
  if (place.given && message !== null) place.refuse(message);
}

/** A part's `gain` where more is better. Null and undefined are unlimited. */
export function gainIn(before: number | bigint | null | undefined, after: typeof before): number {
  const [from, to] = [before ?? Infinity, after ?? Infinity];
  return Number(to > from) - Number(to < from);
}

/** Text that is no plain number is passed on as it is, for the term's `parse` to refuse by name. */
export function numberFromText(text: string): number | string {
  if (text.toLowerCase() === "unlimited") return "unlimited";
  return /^[\d.]+$/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

/** The keys that lead from a term to the value at `path`. A pool's id may have dots in it, but what follows it has none. */
export function stepsOf({ key, depth, steps }: Term, path: string): string[] {
  if (steps) return steps(path);
  const inner = path.slice(key.length + 1);
  const cut = depth === 2 ? inner.lastIndexOf(".") : inner.length;
  return [inner.slice(0, cut), inner.slice(cut + 1)].filter(Boolean);
}
