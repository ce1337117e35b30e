// The console's forms for a pack and for the sign-up credits, which write into the draft.
import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/audit";
import { creditsText } from "@/lib/catalog/by-id";
import { priceField } from "@/lib/catalog/terms/price";
import { numberFromText } from "@/lib/catalog/terms/term";
import { fingerprintOf, type TermFields } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Expiry, Mistake, Pack } from "@/lib/catalog/types";
import { FareboxError, invalidFields, notFound } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { inFormWords } from "../form-words";
import { compileDraft, readDraft, saveDraft } from "./catalog-draft";
import { editSource } from "./edit-source";
import { type PlanForm, whyBadId } from "./save-plan";

/** A pack as its form has it. `plans.ID` is set for each plan that alone may buy it. */
export function packFields(catalog: Catalog, { name, pool, units, cents, expire, plans }: Pack): TermFields {
  return {
    name,
    pool: pool.id,
    credits: creditsText(catalog, pool.id, units),
    price: priceField(cents, catalog.currency) ?? "",
    ...expiryFields(expire),
    ...Object.fromEntries((plans ?? []).map((id) => [`plans.${id}`, "on"])),
  };
}

export function signupCreditsFields(catalog: Catalog): TermFields {
  if (!catalog.signupCredits) return {};
  const { credits, expire } = catalog.signupCredits;
  const amounts = [...credits].map(([pool, units]) => [`credits.${pool}`, creditsText(catalog, pool, units)]);
  return { ...Object.fromEntries(amounts), ...expiryFields(expire) };
}

function expiryFields(expire: Expiry): TermFields {
  if (typeof expire === "string") return { expire };
  return "days" in expire
    ? { expire: "days", lasts: `${expire.days}` }
    : { expire: "months", lasts: `${expire.months}` };
}

/** Undefined leaves `expire` out, which is never. */
function expiryValue({ expire, lasts }: TermFields): unknown {
  if (expire === "days" || expire === "months") return { [expire]: lasts ? numberFromText(lasts) : null };
  // A number beside "Never" was surely meant to count, and credits that were sold as lasting for good cannot be shortened.
  if (lasts)
    throw invalidFields(new Map([["lasts", "Choose months or days under “They expire”, or leave this empty."]]));
  return expire === "never" ? undefined : expire;
}

/** The names that follow `prefix` in the fields that are filled in, each with its text. */
function under(prefix: string, fields: TermFields): [name: string, text: string][] {
  return Object.entries(fields).flatMap(([name, text]) =>
    name.startsWith(prefix) && text ? [[name.slice(prefix.length), text]] : [],
  );
}

function packValue(fields: TermFields): Record<string, unknown> {
  const { name, pool = "", credits, price } = fields;
  const plans = under("plans.", fields).map(([id]) => id);
  return {
    name,
    credits: credits ? { [pool]: numberFromText(credits) } : undefined,
    price,
    expire: expiryValue(fields),
    plans: plans.length > 0 ? plans.sort() : undefined,
  };
}

export async function savePack(runtime: Runtime, actor: Actor, { id, fields, seen }: PlanForm): Promise<void> {
  const draft = await readDraft(runtime);
  const catalog = await compileDraft(runtime, draft);
  const before = seen === undefined ? {} : packValue(packIfUnchanged(catalog, id, seen));
  const errors = new Map<string, string>();
  if (!fields.name?.trim()) errors.set("name", "Give the pack a name.");
  if (!fields.credits) errors.set("credits", "Give a number of credits.");
  if (!fields.price) errors.set("price", "Give a price.");
  const badId = seen === undefined && whyBadId(id, catalog.packs.keys(), "A pack");
  if (badId) errors.set("id", badId);
  const edits = changesFrom(before, packValue(fields));
  if (edits.length === 0 && errors.size === 0) return;
  // The other fields are checked under a spare id, so that one sending of the form reports every mistake.
  const checkedId = badId ? newId("pack") : id;
  const source = editSource(draft.source, ["packs", checkedId], edits, "refuse");
  await requireSound(runtime, source, errors, (path) => {
    const [field = ""] = path.startsWith(`packs.${checkedId}.`)
      ? path.slice(`packs.${checkedId}.`.length).split(/[.[]/)
      : [];
    return path.endsWith(".name") ? "name" : field === "expire" ? "lasts" : field === "plans" ? "" : field;
  });
  await saveDraft(runtime, actor, draft, source, `${seen ? "Changed" : "Added"} the pack ${id} in the draft`);
}

export async function removePack(runtime: Runtime, actor: Actor, id: string, seen: string): Promise<void> {
  const draft = await readDraft(runtime);
  packIfUnchanged(await compileDraft(runtime, draft), id, seen);
  const source = editSource(draft.source, ["packs", id], [{ path: [] }], "refuse");
  await saveDraft(runtime, actor, draft, source, `Removed the pack ${id} from the draft`);
}

/** With no credits in any pool, the catalog has no sign-up credits. */
export async function saveSignupCredits(
  runtime: Runtime,
  actor: Actor,
  fields: TermFields,
  seen: string,
): Promise<void> {
  const draft = await readDraft(runtime);
  const present = signupCreditsFields(await compileDraft(runtime, draft));
  if (fingerprintOf(present) !== seen) throw changedMeanwhile("the sign-up credits");
  const [before, after] = [signupCreditsValue(present), signupCreditsValue(fields)];
  const edits = after ? changesFrom(before ?? {}, after) : before ? [{ path: [] }] : [];
  if (edits.length === 0) return;
  const source = editSource(draft.source, ["signup_credits"], edits, "refuse");
  await requireSound(runtime, source, new Map(), (path) =>
    path.replace(/^signup_credits\./, "").replace(/^expire.*/, "lasts"),
  );
  await saveDraft(runtime, actor, draft, source, "Changed the sign-up credits in the draft");
}

function signupCreditsValue(fields: TermFields): Record<string, unknown> | null {
  const amounts = under("credits.", fields).filter(([, text]) => text !== "0");
  if (amounts.length === 0) return null;
  return {
    credits: Object.fromEntries(amounts.map(([pool, text]) => [pool, numberFromText(text)])),
    expire: expiryValue(fields),
  };
}

function changesFrom(
  before: Record<string, unknown>,
  after: Record<string, unknown>,
): { path: string[]; value: unknown }[] {
  return Object.entries(after).flatMap(([key, value]) =>
    isDeepStrictEqual(before[key], value) ? [] : { path: [key], value },
  );
}

async function requireSound(
  { catalogs }: Runtime,
  source: string,
  errors: Map<string, string>,
  fieldAt: (path: Mistake["path"]) => string,
): Promise<void> {
  for (const { path, message } of (await catalogs.check(source)).mistakes) {
    if (!errors.has(fieldAt(path))) errors.set(fieldAt(path), inFormWords(message));
  }
  if (errors.size > 0) throw invalidFields(errors);
}

function packIfUnchanged(catalog: Catalog, id: string, seen: string): TermFields {
  const pack = catalog.packs.get(id);
  if (!pack) throw notFound("pack");
  const fields = packFields(catalog, pack);
  if (fingerprintOf(fields) !== seen) throw changedMeanwhile("this pack");
  return fields;
}

function changedMeanwhile(what: string): FareboxError {
  return new FareboxError(
    "conflict",
    `Someone changed ${what} after you opened the form, so nothing was saved. Reload to see their change.`,
  );
}
