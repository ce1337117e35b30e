import { IMPORTED_GRANT_REASON, type ImportChange } from "@/lib/accounts/import-changes";
import type { PageAnswer } from "@/lib/api/paging";
import type { StripeSubscriptionAnswer } from "@/lib/api/seller/moving-in";
import { listed } from "@/lib/catalog/words";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import type { Remote } from "../remote";
import type { Problem } from "./bad-cell";
import type { Match } from "./match-accounts";
import { type Customer, unlistedPrice } from "./read-customers";

const KEY_NAME = "Imported key";
const COLUMN_OF_FIELD: Record<string, string> = {
  keys: "api_key",
  key: "api_key",
  grants: "credits",
  members: "email",
};

export interface Planning {
  remote: Remote;
  /** The pool that `used` and `credits` count in. */
  pool: string;
  signupPlan: string;
  fromStripe: boolean;
  update: boolean;
  signupCredits: boolean;
}

/** What one row needs. One request stores all of it, so a run that is cut off leaves no half of a row. */
export interface Step {
  customer: Customer;
  /** Undefined for a new account. */
  match?: Match;
  /** Null where there is nothing to write. */
  write: { path: string; body: object } | null;
  /** Where an account that is there already differs from its row. */
  changes: ImportChange[];
}

/**
 * Completes a row of Stripe's export that names no running subscription, by asking Stripe whether its customer has one.
 * False if the customer has been deleted there.
 */
export async function findSubscription(remote: Remote, customer: Customer): Promise<boolean> {
  const query = new URLSearchParams({ stripe_customer: customer.stripe_customer ?? "" });
  let found: PageAnswer<StripeSubscriptionAnswer>;
  try {
    found = await remote.call("GET", `/stripe-subscriptions?${query}`);
  } catch (error) {
    if (isFareboxError(error) && error.details.reason === "deleted") return false;
    throw error;
  }
  const running = found.data.filter((subscription) => subscription.running);
  if (running.length > 1) {
    const ids = listed(
      running.map(({ id }) => id),
      "and",
    );
    throw invalidRequest(
      "stripe_customer",
      `This customer pays by ${ids}, and an account has one subscription. Cancel the others at Stripe.`,
    );
  }
  for (const { id, plan, price } of running) {
    Object.assign(customer, { stripe_subscription: id }, plan === null ? { unlistedPrice: price } : { plan });
  }
  return true;
}

/** Asks Farebox what the row needs and whether that would be refused, and writes nothing. Throws the refusal. */
export async function planStep(planning: Planning, customer: Customer, match: Match | undefined): Promise<Step> {
  const { remote, pool, update } = planning;
  const { row: _row, unlistedPrice: price, api_key: key, used, credits, created_at: since, ...fields } = customer;
  if (price && match?.account.stripe_subscription !== customer.stripe_subscription)
    throw invalidRequest("plan", unlistedPrice(price));
  const inPool = (amount: string | undefined): object | undefined =>
    amount === undefined ? undefined : { [pool]: amount };
  const brought = { used: inPool(used), keys: key === undefined ? undefined : [{ name: KEY_NAME, key }] };
  if (!match) {
    const body = {
      ...fields,
      ...brought,
      created_at: since,
      signup_credits: planning.signupCredits,
      external_id: fields.external_id ?? fields.stripe_customer,
      plan: fields.plan ?? planning.signupPlan,
      grants: credits && credits !== "0" ? [{ credits, pool, reason: IMPORTED_GRANT_REASON }] : undefined,
    };
    await remote.call("POST", "/accounts/check", body);
    return { customer, write: { path: "/accounts", body }, changes: [] };
  }

  const { account } = match;
  if (account.closed_at) return { customer, match, write: null, changes: [] };
  // Stripe has the name and address that invoices go to, which must not replace those that the seller gave.
  const keepsDetails = planning.fromStripe && account.external_id !== customer.stripe_customer;
  const details = keepsDetails && { name: undefined, email: account.email === null ? fields.email : undefined };
  const body = { ...fields, ...details, ...brought, credits: inPool(credits), update };
  const path = `/accounts/${account.id}/import`;
  const { changes } = await remote.call<{ changes: ImportChange[] }>("POST", path, { ...body, preview: true });
  return { customer, match, changes, write: changes.some(({ applied }) => applied) ? { path, body } : null };
}

/** Null for an error that is no fault of the row's. */
export function problemOf({ row }: Customer, error: unknown): Problem | null {
  if (!isFareboxError(error) || error.code === "scope_missing") return null;
  const field = error.details.parameter;
  return {
    row,
    column: typeof field === "string" ? (COLUMN_OF_FIELD[field] ?? field) : undefined,
    message: error.message,
  };
}
