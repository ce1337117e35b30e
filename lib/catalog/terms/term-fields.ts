import { sha256 } from "@/lib/kit/ids";
import type { Catalog, PlanTerms } from "../types";
import { TERMS, termParts } from ".";
import { numberFromText, stepsOf } from "./term";

/** Terms as a form has them: text by its path in the plan, such as `allowance.api`. What is not set is left out. */
export type TermFields = Readonly<Record<string, string>>;

export function fieldsOf(plan: PlanTerms, catalog: Catalog): TermFields {
  const fields: Record<string, string> = {};
  for (const part of termParts(catalog, [plan])) {
    const text = part.text(plan);
    if (text) fields[part.path] = text;
  }
  return fields;
}

/** One term of a form in the catalog's own spelling, or undefined where the form leaves all of it empty. */
export function termValue(key: string, fields: TermFields): unknown {
  const term = TERMS.find((each) => each.key === key);
  const fromText = term?.fromText ?? numberFromText;
  const valueAt = (path: string): unknown => {
    const text = fields[path]?.trim();
    return text ? fromText(text, path) : undefined;
  };
  if (!term?.depth) return valueAt(key);
  // With no prototype, a pool or an input may have any name.
  const root: Record<string, unknown> = Object.create(null);
  for (const path of Object.keys(fields)) {
    const value = path.startsWith(`${key}.`) ? valueAt(path) : undefined;
    if (value === undefined) continue;
    const [name = "", inner = ""] = stepsOf(term, path);
    root[name] = inner === "" ? value : { ...(root[name] as object | undefined), [inner]: value };
  }
  return Object.keys(root).length === 0 ? undefined : { ...root };
}

/** What an override says where the form leaves the term empty. */
export function emptyTerm(key: string): unknown {
  const term = TERMS.find((each) => each.key === key);
  return term?.whenEmpty ?? (term?.depth ? {} : null);
}

/** A hash of the terms, by which a form notices that someone else changed them. The order of the fields plays no part. */
export function fingerprintOf(fields: TermFields): string {
  return sha256(JSON.stringify(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1))));
}

/** The form's field for a mistake at `path`: that one, or else the first that is filled in below it. */
export function fieldAt(path: string, fields: TermFields): string {
  const bare = path.replace(/\[\d+\]$/, "");
  return Object.keys(fields).find((name) => name === bare || name.startsWith(`${bare}.`)) ?? bare;
}
