import { isDeepStrictEqual } from "node:util";
import { OVERRIDE_FIELDS, resolveTerms } from "@/lib/catalog/overrides";
import { FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { AccountView } from "@/lib/ledger/types";
import type { Actor } from "../audit";
import { emptyTerm, fieldAt, fieldsOf, fingerprintOf, type TermFields, termValue } from "../catalog/term-fields";
import { changeTerms } from "./change-terms";

/** The plan's terms as the account keeps them, and the same with its overrides. */
export function termFieldsOf({ standing, catalog }: AccountView): { plan: TermFields; own: TermFields } {
  const { base } = standing.timeline.present.plan;
  return {
    plan: fieldsOf(base, catalog),
    own: fieldsOf(resolveTerms(base, standing.timeline.present.overrides, catalog.pools), catalog),
  };
}

/** Each term of the form that is not the plan's becomes an override. `seen` is the fingerprint of what it first showed. */
export async function negotiateTerms(
  account: LockedAccount,
  actor: Actor,
  { fields, seen }: { fields: TermFields; seen: string },
): Promise<void> {
  const view = await account.view();
  const { plan, own } = termFieldsOf(view);
  if (fingerprintOf(own) !== seen) {
    const message = "This account's terms changed after you opened them, so nothing was saved. Reload to see them.";
    throw new FareboxError("conflict", message);
  }
  const overrides: Record<string, unknown> = {};
  for (const term of OVERRIDE_FIELDS) {
    const value = termValue(term, fields);
    const isAsIn = (other: TermFields): boolean => isDeepStrictEqual(value, termValue(term, other));
    // An override that happens to equal the plan's term still shields the account from a change to the plan.
    if (isAsIn(own) && Object.hasOwn(view.standing.timeline.present.overrides, term))
      overrides[term] = view.standing.timeline.present.overrides[term];
    else if (!isAsIn(plan)) overrides[term] = value ?? emptyTerm(term);
  }
  await changeTerms(account, actor, { overrides }).catch((error: unknown) => {
    if (!isFareboxError(error, "invalid_request")) throw error;
    const path = String(error.details.parameter);
    throw invalidRequest(fieldAt(path.replace(/^overrides\./, ""), fields), error.message.replace(`${path}: `, ""));
  });
}
