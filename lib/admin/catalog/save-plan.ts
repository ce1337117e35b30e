import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/lib/audit";
import { TERMS } from "@/lib/catalog/terms";
import { fieldAt, fieldsOf, fingerprintOf, type TermFields, termValue } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { checkDraft, type Draft, readDraft, saveDraft } from "./catalog-draft";
import { editPlanSource } from "./edit-source";

export interface PlanForm {
  id: string;
  fields: TermFields;
  /** The fingerprint of the plan as the form first showed it. A new plan has none. */
  seen?: string;
}

/** Writes a plan into the draft. Others may have changed the rest of the draft meanwhile, but not this plan. */
export async function savePlan(runtime: Runtime, actor: Actor, { id, fields, seen }: PlanForm): Promise<void> {
  const draft = await readDraft(runtime);
  const before = fieldsIfUnchanged(await compileDraft(runtime, draft), id, seen);
  const changed = TERMS.filter(({ key }) => !isDeepStrictEqual(termValue(key, before), termValue(key, fields)));
  if (seen !== undefined && changed.length === 0) return;
  const edit = Object.fromEntries(changed.map(({ key }) => [key, termValue(key, fields)]));
  const source = editPlanSource(draft.source, id, edit);
  const [mistake] = (await runtime.catalogs.check(source)).mistakes;
  if (mistake) throw atField(mistake, id, fields);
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
  if (mistake) throw new FareboxError("conflict", `${mistake.path}: ${mistake.message}`);
  await saveDraft(runtime, actor, draft, source, `Removed the plan ${id} from the draft`);
}

async function compileDraft({ catalogs }: Runtime, { source }: Draft): Promise<Catalog> {
  const { catalog } = await catalogs.check(source);
  if (catalog) return catalog;
  throw new FareboxError("conflict", "The draft has mistakes. Put those right as YAML, then send this form again.");
}

function fieldsIfUnchanged(catalog: Catalog, id: string, seen: string | undefined): TermFields {
  const plan = catalog.plans.get(id);
  if (seen === undefined) {
    if (plan) throw invalidRequest("id", "A plan has this id already. Choose another.");
    if (!/^[a-z\d][\w.-]{0,63}$/i.test(id)) throw invalidRequest("id", "Use letters, digits, - and _, with no spaces.");
    return {};
  }
  if (!plan) throw notFound("plan");
  const fields = fieldsOf(plan, catalog);
  if (fingerprintOf(fields) === seen) return fields;
  const message = "Someone changed this plan after you opened it, so nothing was saved. Reload to see their change.";
  throw new FareboxError("conflict", message);
}

function atField({ path, message }: Mistake, id: string, fields: TermFields): FareboxError {
  const own = `plans.${id}`;
  if (path.startsWith(`${own}.`)) return invalidRequest(fieldAt(path.slice(own.length + 1), fields), message);
  // A cap below an input's default is reported at the input, but here it is the cap that has changed.
  const cap = `input_caps.${/\.inputs\.(\w+)\.\w+$/.exec(path)?.[1]}`;
  if (cap in fields) return invalidRequest(cap, message);
  return path === own ? invalidRequest("id", message) : new FareboxError("invalid_catalog", `${path}: ${message}`);
}
