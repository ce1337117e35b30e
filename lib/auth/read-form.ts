import type { z } from "zod";
import { ACCOUNT_FIELD, UNCHANGED_FIELD } from "./form-state";

type Reading<Input> = { input: Input } | { fieldErrors: Record<string, string> };

/** Checks a form against `schema`. An empty field is undefined, and a repeated one is an array. */
export function readForm<Schema extends z.ZodType>(schema: Schema, form: FormData): Reading<z.output<Schema>> {
  const values = new Map<string, FormDataEntryValue[]>();
  for (const [name, value] of form) {
    if (name === ACCOUNT_FIELD || name === UNCHANGED_FIELD || name.startsWith("$ACTION") || value === "") continue;
    // PostgreSQL cannot store this character, in text or in JSON.
    if (typeof value === "string" && value.includes("\0")) {
      return { fieldErrors: { [name]: "Remove the null character from this text." } };
    }
    const list = values.get(name) ?? [];
    list.push(value);
    values.set(name, list);
  }
  const fields = Object.fromEntries([...values].map(([name, list]) => [name, list.length === 1 ? list[0] : list]));
  const parsed = schema.safeParse(fields, { error: plainMessage });
  if (parsed.success) return { input: parsed.data };
  const errors = parsed.error.issues.map(({ path, message }) => {
    const name = typeof path.at(-1) === "number" ? path.slice(0, -1) : path;
    return [name.join("."), message];
  });
  // Reversed, so that each field keeps its first message.
  return { fieldErrors: Object.fromEntries(errors.reverse()) };
}

/** Used where the schema gives no message of its own. */
function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "Fill this in.";
  if (issue.code === "invalid_value") return "Choose one of the options.";
  if (issue.code === "too_big" && issue.origin === "string") return `Use at most ${issue.maximum} characters.`;
  if (issue.code === "too_small" && issue.input === "") return "Fill this in.";
  return undefined;
}
