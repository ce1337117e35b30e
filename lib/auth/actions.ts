import { refresh } from "next/cache";
import { headers } from "next/headers";
import { notFound, unstable_rethrow } from "next/navigation";
import type { z } from "zod";
import { may, PERMISSIONS, type Permission } from "@/lib/access/permissions";
import type { Role } from "@/lib/access/types";
import { chooseAccount } from "@/lib/access/users";
import { asUnavailable } from "@/lib/kit/database/errors";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import { pageRuntime, type Runtime } from "@/lib/runtime";
import { ACCOUNT_FIELD, type FormAction, type FormState, UNCHANGED_FIELD } from "./form-state";
import {
  currentVisitor,
  type MemberContext,
  requireMember,
  requireStaff,
  requireUser,
  type UserContext,
} from "./guards";
import { readForm } from "./read-form";

type Handler<Schema extends z.ZodType, Context, Data> = (
  input: z.output<Schema>,
  context: Context,
  /** Gives `value` if the user changed the field. An edit saves only those, or it would undo someone else's. */
  ifChanged: <Value>(field: string, value: Value) => Value | undefined,
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler with nothing to say returns nothing
) => Promise<{ message?: string; data?: Data } | void>;

/** Acts on the account that the form's page was showing. Another account's id, of anything, is a 404. */
export function memberAction<Schema extends z.ZodType, Data = undefined>(
  role: Role,
  schema: Schema,
  handler: Handler<Schema, MemberContext, Data>,
): FormAction<Data> {
  async function admit(form: FormData): Promise<MemberContext> {
    const context = await requireMember("member", form.get(ACCOUNT_FIELD)?.toString());
    // A page whose address names no account is drawn again for the one last chosen, which must be the one acted on.
    if (context.accountId !== context.memberships[0]?.accountId) {
      await chooseAccount(context.runtime.prisma, context.user.id, context.accountId);
    }
    if (role === "owner" && context.role !== "owner") {
      throw new FareboxError("forbidden", "Only an owner of this account can do that.");
    }
    return context;
  }
  return guardedAction(admit, schema, (...given) => handler(...given).catch(hideUnknownId));
}

/** A form of the console. Staff whose role lacks the permission are told so, since it may have changed a moment ago. */
export function staffAction<Schema extends z.ZodType, Data = undefined>(
  permission: Permission,
  schema: Schema,
  handler: Handler<Schema, UserContext, Data>,
): FormAction<Data> {
  async function admit(): Promise<UserContext> {
    const context = await requireStaff("see_accounts");
    if (may(context.user, permission)) return context;
    throw new FareboxError("forbidden", `Your role may not ${PERMISSIONS[permission].may}. Ask an admin.`);
  }
  return guardedAction(admit, schema, handler);
}

/** For whoever is signed in, with or without an account. */
export function userAction<Schema extends z.ZodType, Data = undefined>(
  schema: Schema,
  handler: Handler<Schema, UserContext, Data>,
): FormAction<Data> {
  return guardedAction(requireUser, schema, (...given) => handler(...given).catch(hideUnknownId));
}

export function publicAction<Schema extends z.ZodType, Data = undefined>(
  schema: Schema,
  handler: Handler<Schema, { runtime: Runtime }, Data>,
): FormAction<Data> {
  return guardedAction(currentVisitor, schema, handler);
}

/** Cookies ignore ports, so a page served through the gateway would send them too. Only the exact origin may write. */
export async function checkOrigin(): Promise<void> {
  const { url } = pageRuntime().settings;
  if ((await headers()).get("origin") !== url) {
    throw new FareboxError("forbidden", `Changes can only be made from ${url}. Open that address and try again.`);
  }
}

function guardedAction<Schema extends z.ZodType, Context, Data>(
  admit: (form: FormData) => Promise<Context>,
  schema: Schema,
  handler: Handler<Schema, Context, Data>,
): FormAction<Data> {
  return async (_previous, sent) => {
    try {
      const form = sent instanceof FormData ? sent : new FormData();
      await checkOrigin();
      const context = await admit(form);
      const reading = readForm(schema, form);
      if ("fieldErrors" in reading) return { status: "error", fieldErrors: reading.fieldErrors };
      const unchanged = new Set(form.getAll(UNCHANGED_FIELD));
      const outcome = await handler(reading.input, context, (field, value) =>
        unchanged.has(field) ? undefined : value,
      );
      refresh();
      return { status: "ok", message: outcome?.message, data: outcome?.data };
    } catch (error) {
      unstable_rethrow(error);
      return refusal(error);
    }
  };
}

function hideUnknownId(error: unknown): never {
  if (isFareboxError(error, "not_found") && !error.details.parameter) notFound();
  throw error;
}

/** Workflows word a refusal for the API, starting with the parameter: "expires_at must…" becomes "Expires at must…". */
function inFormWords(message: string, parameter: string): string {
  if (!/^\w+$/.test(parameter) || !message.startsWith(`${parameter} `)) return message;
  return parameter.charAt(0).toUpperCase() + parameter.slice(1).replaceAll("_", " ") + message.slice(parameter.length);
}

function refusal(error: unknown): FormState<never> {
  if (isFareboxError(error)) {
    const { parameter, fields } = error.details;
    if (fields) return { status: "error", fieldErrors: fields as Record<string, string> };
    return typeof parameter === "string"
      ? { status: "error", fieldErrors: { [parameter]: inFormWords(error.message, parameter) } }
      : { status: "error", message: error.message };
  }
  pageRuntime().log.error({ err: error }, "a form's action failed");
  const cause = asUnavailable(error) ? "The database cannot be reached" : "Something went wrong on our side";
  return { status: "error", message: `${cause}. Try again in a moment.` };
}
