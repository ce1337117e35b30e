import { type Actor, auditAccount } from "@/lib/audit";
import { checkTermsStay } from "@/lib/catalog/leaving";
import { checkedPlan } from "@/lib/catalog/overrides";
import { FareboxError } from "@/lib/kit/errors";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { moveBillingDayKeepingUsage } from "@/lib/metering/opening-balance";
import type { Runtime } from "@/lib/runtime";
import { type Adoption, type AdoptionRequest, prepareAdoption } from "./adopt-customer";
import { readBooks } from "./books/read-books";
import { type Books, isUnsettled } from "./books/types";
import { withLease } from "./lease";
import { renews } from "./timeline/phases";

type Request = Omit<AdoptionRequest, "otherwise">;

/**
 * Gives an account that is there already a Stripe customer or a subscription from before Farebox, and runs `alongside`
 * in the same transaction. Ids that the account has already change nothing.
 */
export async function adoptSubscription<T>(
  runtime: Runtime,
  actor: Actor,
  accountId: string,
  request: Request,
  alongside: (account: LockedAccount) => Promise<T>,
): Promise<T> {
  const asked = request.customer !== undefined || request.subscription !== undefined;
  const books = asked ? await readAccountBooks(runtime, accountId) : null;
  const adoption = books && !hasAlready(books, request) ? await prepareLaterAdoption(runtime, books, request) : null;
  return transactAdopting(runtime, accountId, adoption, async (account) => {
    if (adoption) await adoptInto(account, actor, adoption);
    return alongside(account);
  });
}

export async function readAccountBooks(runtime: Runtime, accountId: string): Promise<Books> {
  return readBooks(runtime.prisma, await runtime.ledger.read(accountId));
}

export function hasAlready({ customer, subscription }: Books, request: Request): boolean {
  const same = (asked?: string | null, stored?: string | null): boolean => !asked || asked === stored;
  return same(request.customer, customer?.customerId) && same(request.subscription, subscription?.stripeId);
}

/** A price that no plan lists is taken to pay for the account's own plan, unless that is the free sign-up plan. */
export async function prepareLaterAdoption(
  runtime: Runtime,
  { account }: Books,
  request: Request,
): Promise<Adoption | null> {
  const { catalog, standing } = account;
  if (request.plan !== undefined) checkTermsStay(catalog, checkedPlan(catalog, request.plan));
  const otherwise = standing.terms.id === catalog.signupPlan ? undefined : standing.terms.id;
  return prepareAdoption(runtime, { ...request, otherwise });
}

/** An adoption takes the lease, or a checkout that is being opened could give the account another Stripe customer. */
export function transactAdopting<T>(
  runtime: Runtime,
  accountId: string,
  adoption: Adoption | null,
  work: (account: LockedAccount) => Promise<T>,
): Promise<T> {
  return adoption
    ? withLease(runtime, accountId, (lease) => lease.commit(work))
    : runtime.ledger.transact(accountId, work);
}

/** The account takes the subscription's plan and billing day at once, and keeps its usage, credits and negotiated terms. */
export async function adoptInto(account: LockedAccount, actor: Actor, adoption: Adoption): Promise<void> {
  const { customerId, subscription, anchor } = adoption;
  const books = await readBooks(account.tx, await account.view());
  checkAdoptable(books, adoption);
  await adoption.store(account);
  const isNew = subscription?.id !== books.subscription?.stripeId;
  if (anchor !== undefined && isNew) await moveBillingDayKeepingUsage(account, anchor);
  await auditAccount(account, actor, {
    action: "account.adopted",
    summary: subscription
      ? `${isNew ? "Adopted" : "Followed a change of"} the Stripe subscription ${subscription.id}, on the plan ${subscription.plan}`
      : `Adopted the Stripe customer ${customerId}`,
    data: { stripe_customer: customerId, stripe_subscription: subscription?.id ?? null },
  });
}

function checkAdoptable(books: Books, { customerId, subscription: wanted }: Adoption): void {
  const { account, customer, subscription, checkouts, payments } = books;
  const parameter = wanted ? "stripe_subscription" : "stripe_customer";
  const conflict = (message: string): FareboxError => new FareboxError("conflict", message, { parameter });
  if (account.standing.closedAt !== null) throw conflict("This account is closed.");
  if (wanted && wanted.id !== subscription?.stripeId && renews(subscription)) {
    throw conflict(
      `This account pays by the subscription ${subscription?.stripeId} already, so with ${wanted.id} it is billed twice. Cancel one of them at Stripe.`,
    );
  }
  if (!customer?.customerId || customer.customerId === customerId) return;
  const has = `This account has the Stripe customer ${customer.customerId}`;
  if (!wanted) throw conflict(`${has}. Only adopting a subscription replaces that.`);
  // Whatever is open at Stripe is found through the customer, and would be lost from sight.
  if (checkouts.some(({ open }) => open) || payments.some(isUnsettled) || customer.balanceCents !== 0n) {
    throw conflict(`${has}, with an open checkout, an unpaid invoice or a balance. Settle that at Stripe first.`);
  }
}
