import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/audit";
import type { Quote } from "@/lib/billing";
import { changeTerms, previewTerms, type TermsChange } from "@/lib/billing";
import { choiceOf } from "@/lib/billing/timeline/phases";
import { listPrice } from "@/lib/billing/timeline/prices";
import { checkedPlan, overrideMistakes, resolveTerms } from "@/lib/catalog/overrides";
import { AS_THE_PLAN, NEGOTIABLE_KEYS, OTHERS, termParts } from "@/lib/catalog/terms";
import {
  emptyTerm,
  fieldAt,
  fieldsOf,
  fingerprintOf,
  type TermFields,
  termValue,
} from "@/lib/catalog/terms/term-fields";
import { endOf } from "@/lib/catalog/terms-end";
import type { Catalog, Overrides } from "@/lib/catalog/types";
import { toUnits } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidFields, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { currencyDecimals } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { PinnedPlan } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { localDate, startOfDate } from "@/lib/usage/calendar";
import { inFormWords } from "../form-words";

/** What the form's fields are filled from. */
export interface TermsStart {
  /** A plan whose live terms the account is to take. Without one, the account keeps the version that it has. */
  plan?: string;
  /** Leaves out what has been negotiated so far. */
  dropNegotiated?: boolean;
}

export interface TermsForm extends TermsStart, Pick<TermsChange, "interval" | "endSubscription" | "pendingChange"> {
  fields: TermFields;
  /** The day on which the negotiated terms end, as it begins in the admin's time zone. */
  until?: { date: string; timeZone: string };
  /** As `termFieldsOf` gave it when the form was opened. */
  seen: string;
}

/** The plan's own terms, those that the form opens with, and a fingerprint of all that the form was filled from. */
export function termFieldsOf(
  account: AccountView,
  start: TermsStart = {},
): { plan: TermFields; own: TermFields; seen: string } {
  const { catalog, standing } = account;
  const { plan, overrides } = startingTerms(account, start);
  const { present } = standing.timeline;
  const fields = { plan: billedFields(catalog, plan, {}), own: billedFields(catalog, plan, overrides) };
  const prints = [fields.plan, billedFields(catalog, present.plan, present.overrides)].map(fingerprintOf);
  return { ...fields, seen: [...prints, present.overrides.until].join("") };
}

/** What `negotiateTerms` would do with this form. */
export async function reviewTerms(db: Tx, account: AccountView, form: TermsForm): Promise<Quote> {
  return previewTerms(db, account, changeOf(account, form)).catch(atField(form));
}

/** Sets the plan, the negotiated terms and how they are billed, if `quote` is still what the form comes to. */
export async function negotiateTerms(
  account: LockedAccount,
  actor: Actor,
  form: TermsForm,
  quote: string,
): Promise<void> {
  await changeTerms(account, actor, { ...changeOf(await account.view(), form), quote }).catch(atField(form));
}

function startingTerms(
  { catalog, standing }: AccountView,
  { plan, dropNegotiated }: TermsStart,
): { plan: PinnedPlan; overrides: Overrides } {
  const { present } = standing.timeline;
  return {
    plan: plan === undefined ? present.plan : { version: catalog.version, base: checkedPlan(catalog, plan) },
    overrides: dropNegotiated ? {} : present.overrides,
  };
}

/** The yearly price is the one that would be billed, which a negotiated monthly price can set by itself. */
function billedFields(catalog: Catalog, plan: PinnedPlan, overrides: Overrides): TermFields {
  const terms = resolveTerms(plan.base, overrides, catalog.pools);
  return fieldsOf({ ...terms, yearlyPriceCents: billedYearly(catalog, plan, overrides) }, catalog);
}

function billedYearly(catalog: Catalog, plan: PinnedPlan, overrides: Overrides): bigint | null {
  const price = listPrice(catalog, { plan, overrides }, "year");
  return price?.interval === "year" ? price.cents : null;
}

function changeOf(account: AccountView, form: TermsForm): TermsChange {
  const { plan, interval, endSubscription, pendingChange } = form;
  const { timeline } = account.standing;
  if (termFieldsOf(account, form).seen !== form.seen) {
    const message = "These terms changed after you opened them, so nothing was saved. Reload to see them.";
    throw new FareboxError("conflict", message);
  }
  if (choiceOf(timeline) && !pendingChange && !endSubscription) {
    throw invalidRequest("pending_change", "The customer has asked for a change. Choose whether it stands.");
  }
  const overrides = { ...overridesOf(account, form), ...endFrom(account, form) };
  const mistakes = overrideMistakes(account.catalog, startingTerms(account, form).plan.base, overrides);
  if (mistakes.length > 0) throw invalidFields(new Map(mistakes.map((mistake) => inForm(form, ...mistake))));
  return {
    plan,
    endSubscription,
    pendingChange,
    overrides,
    interval: interval === timeline.present.price?.interval ? undefined : interval,
  };
}

/** An end that was set to the minute through the API stays as it is, unless the admin picks another day. */
function endFrom({ standing }: AccountView, { until }: TermsForm): Overrides {
  if (!until) return {};
  const { overrides } = standing.timeline.present;
  const same = "until" in overrides && localDate(endOf(overrides), until.timeZone) === until.date;
  return { until: same ? overrides.until : isoTime(startOfDate(until.date, until.timeZone)) };
}

/** Each term of the form that is not the plan's becomes an override. */
function overridesOf(account: AccountView, form: TermsForm): Overrides {
  const { catalog } = account;
  const start = startingTerms(account, form);
  const { plan, own } = termFieldsOf(account, form);
  const overrides: Record<string, unknown> = {};
  const untouched = new Set<string>();
  for (const term of NEGOTIABLE_KEYS) {
    const value = termValue(term, form.fields);
    const isAsIn = (other: TermFields): boolean => isDeepStrictEqual(value, termValue(term, other));
    // An override that happens to equal the plan's term still shields the account from a change to the plan.
    if (isAsIn(own) && Object.hasOwn(start.overrides, term)) untouched.add(term);
    if (untouched.has(term)) overrides[term] = start.overrides[term];
    else if (!isAsIn(plan))
      overrides[term] = differingEntries(catalog, term, form.fields, plan) ?? value ?? emptyTerm(term);
  }
  if (!("price" in overrides) || untouched.has("yearly_price")) return overrides;

  // A negotiated price by itself bills twelve times for a year, so any other yearly price in the form must be stored.
  const { yearly_price: _, ...monthlyOnly } = overrides;
  const typed = form.fields.yearly_price?.trim() || null;
  const cents = typed && (toUnits(typed, currencyDecimals(catalog.currency)) ?? typed);
  return cents === billedYearly(catalog, start.plan, monthlyOnly) ? monthlyOnly : { ...overrides, yearly_price: typed };
}

/** For a term with an entry for each pool, window or input: those that differ from the plan's, if any is left alone. */
function differingEntries(catalog: Catalog, key: string, fields: TermFields, plan: TermFields): object | null {
  const names = termParts(catalog).flatMap(({ term, path }) => {
    if (term.key !== key || !term.depth) return [];
    return path.slice(key.length + 1, term.depth === 2 ? path.lastIndexOf(".") : undefined);
  });
  const [typed, planned] = [fields, plan].map((each) => new Map(Object.entries(termValue(key, each) ?? {})));
  const differing = names.filter((name) => !isDeepStrictEqual(typed?.get(name), planned?.get(name)));
  if (differing.length === names.length) return null;
  return { ...Object.fromEntries(differing.map((name) => [name, typed?.get(name) ?? null])), [OTHERS]: AS_THE_PLAN };
}

function inForm({ fields }: TermsForm, path: string, message: string): [field: string, message: string] {
  const field = fieldAt(path, fields);
  if (field !== "yearly_price" || Number(fields.price ?? 0) !== 0) return [field, inFormWords(message)];
  const cure = fields.price ? "Make it 0 as well, or leave it empty." : "Leave it empty as well.";
  return [field, `A yearly price needs a monthly price above 0. ${cure}`];
}

function atField(form: TermsForm): (error: unknown) => never {
  return (error) => {
    if (!isFareboxError(error, "invalid_request")) throw error;
    const path = String(error.details.parameter);
    throw invalidRequest(...inForm(form, path.replace(/^overrides\./, ""), error.message.replace(`${path}: `, "")));
  };
}
