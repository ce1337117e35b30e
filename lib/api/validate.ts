import type { z } from "zod";
import { listed, quoted, suggestName } from "@/lib/catalog/words";
import { type FareboxError, invalidRequest } from "@/lib/kit/errors";

const KINDS: Record<string, string> = {
  string: "a string",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "an array",
  object: "an object",
  record: "an object",
};

/** The checked value, or `invalid_request` for the first thing that is wrong with it. */
export function validate<Value>(schema: z.ZodType<Value>, raw: unknown, place: "body" | "query" | "item"): Value {
  const result = schema.safeParse(raw);
  if (result.success) return result.data;
  // Checked again with the wording, which the path of a right request then never pays for.
  const issues = schema.safeParse(raw, { error: wordIssue, reportInput: true }).error?.issues ?? [];
  // A misspelt name explains why the right one is missing.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  throw issue ? refusalOf(issue, place) : invalidRequest(place, `The ${place} is not valid.`);
}

/** A query as an object. A name that is given twice is refused. */
export function readQuery(url: string): Record<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of searchOf(url)) {
    if (query.has(name)) throw invalidRequest(name.slice(0, 100), `${quoted(name)} is given twice. Give it once.`);
    query.set(name, value);
  }
  return Object.fromEntries(query);
}

export function searchOf(url: string): URLSearchParams {
  return new URLSearchParams(url.includes("?") ? url.slice(url.indexOf("?")) : "");
}

function refusalOf(issue: z.core.$ZodIssue, place: string): FareboxError {
  const path = issue.path.join(".").slice(0, 100);
  if (issue.code === "unrecognized_keys") {
    return invalidRequest([...issue.path, issue.keys[0]].join(".").slice(0, 100), issue.message);
  }
  if (!path) return invalidRequest(place, `The ${place} ${issue.message}.`);
  return invalidRequest(path, `${path} ${issue.input === undefined ? "is required" : issue.message}.`);
}

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `must be ${KINDS[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${listed(issue.values.map(String))}`;
    case "too_small":
      return issue.origin === "string" ? "cannot be empty" : `must be ${issue.minimum} or more`;
    case "too_big":
      if (issue.origin === "string") return `must have ${issue.maximum} characters or fewer`;
      return issue.origin === "array"
        ? `must have ${issue.maximum} items or fewer`
        : `must be ${issue.maximum} or less`;
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
      const name = issue.keys[0] ?? "";
      return `There is no field ${quoted(name)}. ${suggestName(name, known)}`;
    }
    default:
      return "is not valid";
  }
}
