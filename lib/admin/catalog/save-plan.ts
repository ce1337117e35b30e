import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/audit";
import { TERMS } from "@/lib/catalog/terms";
import { fieldAt, fieldsOf, fingerprintOf, type TermFields, termValue } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { FareboxError, invalidFields, notFound } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { inFormWords } from "../form-words";
import { checkDraft, compileDraft, readDraft, saveDraft } from "./catalog-draft";
import { editPlanSource, swapPlans } from "./edit-source";

export interface PlanForm {
  id: string;
  fields: TermFields;
  /** The fingerprint of the plan as the form first showed it. A new plan has none. */
  seen?: string;
}

/** Writes a plan into the draft. Others may have changed the rest of the draft meanwhile, but not this plan. */
export async function savePlan(runtime: Runtime, actor: Actor, { id, fields, seen }: PlanForm): Promise<void> {
  const draft = await readDraft(runtime);
  const catalog = await compileDraft(runtime, draft);
  const before = seen === undefined ? {} : fieldsIfUnchanged(catalog, id, seen);
  const errors = new Map<string, string>();
  if (!fields.name?.trim()) errors.set("name", "Give the plan a name.");
  const badId = seen === undefined && whyBadId(id, catalog.plans.keys(), "A plan");
  if (badId) errors.set("id", badId);
  const changed = TERMS.filter(({ key }) => !isDeepStrictEqual(termValue(key, before), termValue(key, fields)));
  if (seen !== undefined && changed.length === 0) return;
  const edit = Object.fromEntries(changed.map(({ key }) => [key, termValue(key, fields)]));
  // The other fields are checked under a spare id, so that one sending of the form reports every mistake.
  const checkedId = badId ? newId("plan") : id;
  const source = editPlanSource(draft.source, checkedId, edit);
  for (const mistake of (await runtime.catalogs.check(source)).mistakes) {
    const [field, message] = atField(mistake, checkedId, fields);
    if (!errors.has(field)) errors.set(field, message);
  }
  if (errors.size > 0) throw invalidFields(errors);
  await saveDraft(runtime, actor, draft, source, `${seen ? "Changed" : "Added"} the plan ${id} in the draft`);
}

export async function removePlan(
  runtime: Runtime,
  actor: Actor,
  { id, seen }: Required<Omit<PlanForm, "fields">>,
): Promise<void> {
  const draft = await readDraft(runtime);
  const before = await compileDraft(runtime, draft);
  fieldsIfUnchanged(before, id, seen);
  if (before.signupPlan === id) {
    throw new FareboxError("conflict", "New accounts start on this plan. First give signup_plan another, as YAML.");
  }
  const source = editPlanSource(draft.source, id, null);
  const { catalog, mistakes } = await checkDraft(runtime, source);
  const mistake = catalog ? mistakes.find(({ path }) => path === `plans.${id}`) : mistakes[0];
  if (mistake) throw new FareboxError("conflict", mistake.message);
  await saveDraft(runtime, actor, draft, source, `Removed the plan ${id} from the draft`);
}

/** Moves a plan one place up or down in the draft. Pages list plans in this order. */
export async function reorderPlan(runtime: Runtime, actor: Actor, id: string, by: 1 | -1): Promise<void> {
  const draft = await readDraft(runtime);
  const ids = [...(await compileDraft(runtime, draft)).plans.keys()];
  if (!ids.includes(id)) throw notFound("plan");
  const other = ids[ids.indexOf(id) + by];
  if (other === undefined) return;
  const summary = `Moved the plan ${id} ${by < 0 ? "up" : "down"} in the draft`;
  await saveDraft(runtime, actor, draft, swapPlans(draft.source, id, other), summary);
}

/** `noun` starts a sentence, as "A plan" does. */
export function whyBadId(id: string, taken: Iterable<string>, noun: string): string | null {
  if (!/^[a-z\d][\w.-]{0,63}$/i.test(id) || id in Object.prototype)
    return "Use letters, digits, - and _, with no spaces.";
  const twin = [...taken].find((other) => other.toLowerCase() === id.toLowerCase());
  return twin === undefined ? null : `${noun} has the id ${twin} already. Choose another.`;
}

function fieldsIfUnchanged(catalog: Catalog, id: string, seen: string): TermFields {
  const plan = catalog.plans.get(id);
  if (!plan) throw notFound("plan");
  const fields = fieldsOf(plan, catalog);
  if (fingerprintOf(fields) === seen) return fields;
  const message = "Someone changed this plan after you opened it, so nothing was saved. Reload to see their change.";
  throw new FareboxError("conflict", message);
}

function atField({ path, message }: Mistake, id: string, fields: TermFields): [field: string, message: string] {
  const own = `plans.${id}`;
  if (path.startsWith(`${own}.`)) return [fieldAt(path.slice(own.length + 1), fields), inFormWords(message)];
  // Of two plans with one name the later is reported, but here it is this plan's name that has changed.
  if (/^plans\..+\.name$/.test(path)) return ["name", "Another plan that is on sale has this name. Choose another."];
  // A cap below an input's default is reported at the input, but here it is the cap that has changed.
  const cap = `input_caps.${/\.inputs\.(\w+)\.\w+$/.exec(path)?.[1]}`;
  if (cap in fields) return [cap, inFormWords(message)];
  if (path === "signup_plan")
    return ["price", "New accounts start on this plan without paying, so its price must be 0."];
  return ["", `At ${path} of the catalog: ${message}`];
}
