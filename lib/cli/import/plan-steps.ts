import type { AccountAnswer } from "@/lib/api/answers/account";
import type { EntryAnswer } from "@/lib/api/answers/entry";
import type { PageAnswer } from "@/lib/api/paging";
import { isFareboxError } from "@/lib/kit/errors";
import type { Remote } from "../remote";
import type { Problem } from "./bad-cell";
import type { Customer } from "./read-customers";

const KEY_NAME = "Imported key";
/** Customers read it, and a later run knows the grant by it. */
const GRANT_REASON = "Balance brought along when the account moved here";
const COLUMN_OF_FIELD: Record<string, string> = {
  keys: "api_key",
  key: "api_key",
  grants: "credits",
  members: "email",
};

export interface Write {
  path: string;
  body: object;
  idempotencyKey?: string;
}

/** What one row needs. */
export interface Step {
  customer: Customer;
  isNew: boolean;
  writes: Write[];
  /** Where an account that is there already differs from its row, and is left as it is. */
  differences: string[];
}

/** Asks Farebox what the row needs and whether that would be refused, and writes nothing. Throws the refusal. */
export async function planStep(remote: Remote, customer: Customer, pool: string): Promise<Step> {
  const query = new URLSearchParams({ external_id: customer.external_id });
  const [account] = (await remote.call<PageAnswer<AccountAnswer>>("GET", `/accounts?${query}`)).data;
  if (account) return completeAccount(remote, customer, account, pool);
  const { row: _row, api_key: key, used, credits, ...fields } = customer;
  // One request makes the account with its key and credits, so a run that is cut off leaves no half of one.
  const body = {
    ...fields,
    signup_credits: false,
    used: used === undefined ? undefined : { [pool]: used },
    keys: key === undefined ? undefined : [{ name: KEY_NAME, key }],
    grants: hasCredits(customer) ? [{ credits, pool, reason: GRANT_REASON }] : undefined,
  };
  await remote.call("POST", "/accounts/check", body);
  return { customer, isNew: true, writes: [{ path: "/accounts", body }], differences: [] };
}

/** Null for an error that is no fault of the row's. */
export function problemOf({ row }: Customer, error: unknown): Problem | null {
  if (!isFareboxError(error)) return null;
  const field = error.details.parameter;
  return {
    row,
    column: typeof field === "string" ? (COLUMN_OF_FIELD[field] ?? field) : undefined,
    message: error.message,
  };
}

/** An account that is there already gets the key and the credits if it has never had them, and nothing else. */
async function completeAccount(
  remote: Remote,
  customer: Customer,
  account: AccountAnswer,
  pool: string,
): Promise<Step> {
  const step: Step = { customer, isNew: false, writes: [], differences: [] };
  if (account.closed_at) return { ...step, differences: ["it is closed"] };
  const path = `/accounts/${account.id}`;
  for (const field of ["name", "plan", "stripe_customer", "stripe_subscription"] as const) {
    const differs = customer[field] !== undefined && customer[field] !== account[field];
    if (differs) step.differences.push(`its ${field} is ${account[field] ?? "not set"}`);
  }

  const key = customer.api_key;
  if (key !== undefined && (await ownerOf(remote, key)) !== account.id) {
    const body = { name: KEY_NAME, key };
    // A key that a new account could not have, this one cannot have either.
    await remote.call("POST", "/accounts/check", { name: customer.name, plan: customer.plan, keys: [body] });
    step.writes.push({ path: `${path}/keys`, body });
  }

  if (!hasCredits(customer) && !customer.used) return step;
  const history = (await readHistory(remote, path)).filter((entry) => entry.pool === pool);
  const opening = history.find(({ kind }) => kind === "opening")?.credits ?? 0;
  if (customer.used && Number(opening) !== Number(customer.used)) step.differences.push(`it came with ${opening} used`);
  const granted = history.find(({ kind, reason }) => kind === "grant" && reason === GRANT_REASON)?.credits;
  if (granted === undefined && hasCredits(customer)) {
    const body = { credits: customer.credits, pool, reason: GRANT_REASON };
    step.writes.push({ path: `${path}/grants`, body, idempotencyKey: `import ${account.id} ${pool}` });
  } else if (customer.credits && Number(granted ?? 0) !== Number(customer.credits)) {
    step.differences.push(`it came with ${granted} credits`);
  }
  return step;
}

function hasCredits({ credits }: Customer): boolean {
  return credits !== undefined && credits !== "0";
}

async function ownerOf(remote: Remote, key: string): Promise<string | null> {
  try {
    return (await remote.call<{ account: string }>("POST", "/keys/find", { key })).account;
  } catch (error) {
    if (isFareboxError(error, "not_found")) return null;
    throw error;
  }
}

/** Every entry but the charges. */
async function readHistory(remote: Remote, path: string): Promise<EntryAnswer[]> {
  const entries: EntryAnswer[] = [];
  for (let cursor: string | null = ""; cursor !== null; ) {
    const page: PageAnswer<EntryAnswer> = await remote.call("GET", `${path}/ledger?charges=false&cursor=${cursor}`);
    entries.push(...page.data);
    cursor = page.next_cursor;
  }
  return entries;
}
