import { checkedAddress, listOwnerEmails } from "@/lib/access";
import type { Actor } from "@/lib/audit";
import {
  type Adoption,
  adoptInto,
  changeTerms,
  hasAlready,
  prepareLaterAdoption,
  readAccountBooks,
  refreshBilling,
  transactAdopting,
} from "@/lib/billing";
import type { Books } from "@/lib/billing/books/types";
import { createKey, type NewKey } from "@/lib/keys";
import { inField, isFareboxError, notFound } from "@/lib/kit/errors";
import { checkedText } from "@/lib/kit/text";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { renameAccount } from "./create-account";
import { findAccount } from "./find-accounts";
import { type Amounts, importCredits, importUsage } from "./import-balances";
import type { ImportChange } from "./import-changes";
import { setMember } from "./set-members";

/** What the seller's earlier system says of an account. Whatever is left out is not compared. */
export interface Imported {
  externalId?: string;
  name?: string;
  email?: string;
  plan?: string;
  customer?: string;
  subscription?: string;
  keys?: readonly NewKey[];
  used?: Amounts;
  credits?: Amounts;
  /** Also replaces what the account has. Otherwise it gets only what it never had. */
  update?: boolean;
}

/** What is to be done about Stripe, as found before the account is locked. */
interface StripePart {
  adoption: Adoption | null;
  /** Why the subscription, and so the plan, stays as it is. */
  obstacle?: string;
}

/** Thrown to roll a preview's transaction back, and to carry its result out. */
class Previewed extends Error {
  constructor(readonly changes: ImportChange[]) {
    super();
  }
}

/** Gives the differences and the refusals that `importToAccount` would, and stores nothing. */
export async function previewImport(
  runtime: Runtime,
  actor: Actor,
  id: string,
  given: Imported,
): Promise<ImportChange[]> {
  const books = await readAccountBooks(runtime, id);
  const stripe = await prepareStripe(runtime, books, given);
  try {
    return await runtime.ledger.transact(id, async (account) => {
      throw new Previewed(await applyImport(account, actor, books, given, stripe));
    });
  } catch (error) {
    if (error instanceof Previewed) return error.changes;
    throw error;
  }
}

/** Brings an account that is there already into line with an import, all of it or none. It is safe to repeat. */
export async function importToAccount(
  runtime: Runtime,
  actor: Actor,
  id: string,
  given: Imported,
): Promise<ImportChange[]> {
  let books = await readAccountBooks(runtime, id);
  if (changesPlanOfSubscription(books, given)) {
    // A renewal at the new price must be recorded first, or it would be measured against the old plan's price.
    await refreshBilling(runtime, id);
    books = await readAccountBooks(runtime, id);
  }
  const stripe = await prepareStripe(runtime, books, given);
  return transactAdopting(runtime, id, stripe.adoption, (account) => applyImport(account, actor, books, given, stripe));
}

function changesPlanOfSubscription({ account, subscription }: Books, { plan, update, ...given }: Imported): boolean {
  const same = given.subscription !== undefined && given.subscription === subscription?.stripeId;
  return same && update === true && plan !== undefined && plan !== account.standing.terms.id;
}

async function prepareStripe(runtime: Runtime, books: Books, given: Imported): Promise<StripePart> {
  const { account, customer, subscription } = books;
  const follows = changesPlanOfSubscription(books, given);
  if (account.standing.closedAt !== null || (hasAlready(books, given) && !follows)) return { adoption: null };
  if (!given.subscription && customer?.customerId)
    return { adoption: null, obstacle: "Only adopting a subscription replaces it." };
  try {
    const adoption = await prepareLaterAdoption(runtime, books, given);
    if (follows && Number(subscription?.paidThrough) <= account.now)
      return { adoption: null, obstacle: "Its renewal is not paid yet." };
    return { adoption };
  } catch (error) {
    // A file that has gone out of date must not stop the rest: Farebox follows its subscriptions by itself.
    const outdated = isFareboxError(error, "invalid_request") && (follows || error.details.reason === "not_running");
    if (!outdated) throw error;
    return { adoption: null, obstacle: error.message.replace(" Leave it out.", "") };
  }
}

async function applyImport(
  account: LockedAccount,
  actor: Actor,
  books: Books,
  given: Imported,
  stripe: StripePart,
): Promise<ImportChange[]> {
  const update = given.update === true;
  return [
    ...(await importTerms(account, actor, books, given, stripe)),
    ...(await importDetails(account, actor, books, given)),
    ...(await inField("keys", () => importKeys(account, actor, given.keys ?? []))),
    ...(await inField("used", () => importUsage(account, actor, given.used ?? {}, update))),
    ...(await inField("credits", () => importCredits(account, actor, given.credits ?? {}, update))),
  ];
}

/** A subscriber's plan changes only with the price at Stripe, so that an import never alters what anyone is billed. */
async function importTerms(
  account: LockedAccount,
  actor: Actor,
  { customer, subscription }: Books,
  given: Imported,
  { adoption, obstacle }: StripePart,
): Promise<ImportChange[]> {
  const { standing } = await account.view();
  const { terms, timeline } = standing;
  requireOpen(standing);
  const outcome = { applied: adoption !== null, note: obstacle };
  const ids = [
    { field: "stripe_customer", from: customer?.customerId ?? null, to: adoption?.customerId ?? given.customer },
    { field: "stripe_subscription", from: subscription?.stripeId ?? null, to: given.subscription },
  ] as const;
  const changes: ImportChange[] = ids.flatMap(({ to, ...id }) =>
    to && to !== id.from ? { ...id, to, ...outcome } : [],
  );
  if (adoption) await adoptInto(account, actor, adoption);

  const plan = adoption?.subscription?.plan ?? given.plan;
  if (plan === undefined || plan === terms.id) return changes;
  const change = { field: "plan", from: terms.id, to: plan } as const;
  if (given.subscription) return [...changes, { ...change, ...outcome }];
  if (timeline.present.price) {
    const note = "A subscription pays for that plan. Change its price at Stripe and name it here, or cancel it.";
    return [...changes, { ...change, applied: false, note }];
  }
  if (given.update) await changeTerms(account, actor, { plan });
  return [...changes, { ...change, applied: given.update === true }];
}

async function importDetails(
  account: LockedAccount,
  actor: Actor,
  books: Books,
  given: Imported,
): Promise<ImportChange[]> {
  const record = await findAccount(account.tx, account.id);
  if (!record) throw notFound("account");
  const [externalId, name, email] = [
    given.externalId && checkedText("external_id", given.externalId),
    given.name && checkedText("name", given.name),
    given.email && checkedAddress(given.email),
  ];
  // An account that was made from Stripe's export has its customer's id until the seller gives their own.
  const lacksOwnId = record.externalId === null || record.externalId === books.customer?.customerId;
  const lacksOwner =
    Boolean(email) && record.email === null && (await listOwnerEmails(account.tx, account.id)).length === 0;
  const compared = [
    { field: "external_id", from: record.externalId, to: externalId, applied: given.update || lacksOwnId },
    { field: "name", from: record.name, to: name, applied: given.update },
    { field: "email", from: record.email, to: email, applied: given.update || lacksOwner },
  ] as const;
  const changes = compared.flatMap(({ to, applied, ...rest }): ImportChange[] =>
    to && to !== rest.from ? [{ ...rest, to, applied: applied === true }] : [],
  );
  const taken = (field: ImportChange["field"]): string | undefined =>
    changes.find((change) => change.field === field && change.applied)?.to;
  const owner = taken("email");
  await renameAccount(account, actor, { externalId: taken("external_id"), name: taken("name"), email: owner });
  if (owner) await setMember(account, actor, owner, "owner");
  return changes;
}

/** A key that the account has or has had stays as it is, so one that was revoked is not brought back. */
async function importKeys(account: LockedAccount, actor: Actor, keys: readonly NewKey[]): Promise<ImportChange[]> {
  const changes: ImportChange[] = [];
  for (const fields of keys) {
    const { key, existed } = await createKey(account, actor, fields);
    if (!existed) changes.push({ field: "keys", from: null, to: key.name, applied: true });
  }
  return changes;
}
