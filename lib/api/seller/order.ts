import type { IncomingHttpHeaders } from "node:http";
import { z } from "zod";
import { childOf } from "@/lib/catalog/request/read-json";
import { identifyKey } from "@/lib/keys";
import { type ErrorCode, type FareboxError, invalidRequest } from "@/lib/kit/errors";
import { type Order, type Payer, refuseOrder } from "@/lib/metering";
import { headerOf } from "@/lib/metering/requests/request";
import type { Runtime } from "@/lib/runtime";
import { amount, optional } from "../fields";
import { accountIdOf } from "./account-id";

// What a charge and a hold have in common.

/** The catalog checks inputs and outputs, in their turn among the refusals. This only describes them. */
const ANY_OBJECT = { type: "object", additionalProperties: true } as const;

export const orderFields = {
  account: optional(
    z.string().describe("The account's id, or `external:YOUR_ID`. Rate limits and `api_access` do not apply."),
  ),
  api_key: optional(
    z.string().describe("In place of `account`, a customer's key. Every check of the gateway applies."),
  ),
  operation: optional(z.string().describe("An operation of the catalog.")),
  inputs: optional(
    z.unknown().meta({
      anyOf: [ANY_OBJECT, { type: "array", items: {} }],
      description:
        "The operation's inputs by name, or with `each`, an array of them. Its `show` parameters go here too.",
    }),
  ),
  credits: optional(amount.describe("In place of `operation`, an exact amount.")),
  pool: optional(z.string().describe("With `credits`. The catalog's first pool unless given.")),
  description: optional(z.string().describe("What the receipt says, in place of its own words.")),
};

export const outputsField = optional(
  z.unknown().meta({ ...ANY_OBJECT, description: "The operation's outputs by name." }),
);

export const ORDER_ERRORS: readonly ErrorCode[] = [
  "invalid_api_key",
  "not_found",
  "account_suspended",
  "plan_has_no_api_access",
  "operation_not_in_plan",
  "key_not_allowed",
  "input_cap_exceeded",
  "rate_limited",
  "too_many_in_flight",
  "over_max_credits",
  "key_budget_exceeded",
  "insufficient_credits",
];

export function orderOf(body: Order, headers: IncomingHttpHeaders): Order {
  const maxCredits = headerOf(headers, "x-credits-max");
  return maxCredits === undefined ? body : { ...body, maxCredits };
}

/** An account's own id, or a key that has been seen before, needs no promise. */
export function payerOf(runtime: Runtime, body: { account?: string; api_key?: string }): Payer | Promise<Payer> {
  const { account, api_key: key } = body;
  if (account !== undefined && key === undefined) {
    const id = accountIdOf(runtime, account);
    return typeof id === "string"
      ? { accountId: id, keyId: null }
      : id.then((accountId) => ({ accountId, keyId: null }));
  }
  if (account !== undefined || key === undefined) throw invalidRequest("account", "Give either account or api_key.");
  const withSecret = ({ accountId, keyId }: Payer): Payer => ({ accountId, keyId, secret: key });
  const identity = identifyKey(runtime, key);
  return identity instanceof Promise ? identity.then(withSecret) : withSecret(identity);
}

/** Throws `problem`, or an earlier refusal of the key or account that the order names. Returns if it names neither. */
export async function refuseMalformedOrder(runtime: Runtime, json: unknown, problem: FareboxError): Promise<void> {
  const [account, key] = ["account", "api_key"]
    .map((name) => childOf(json, name))
    .map((value) => (typeof value === "string" ? value : undefined));
  if ((account === undefined) === (key === undefined)) return;
  await refuseOrder(runtime, await payerOf(runtime, { account, api_key: key }), problem);
}
