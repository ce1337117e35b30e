import { findPlan } from "@/lib/catalog/by-id";
import { isFareboxError, messageOf } from "@/lib/kit/errors";
import type { PinnedPlan } from "@/lib/ledger/timeline";
import { readBooks } from "../books/read-books";
import type { Lease } from "../lease";
import type { Action } from "../reconcile/actions";
import { type Facts, planKey } from "../reconcile/facts";
import { planNextCheck } from "../reconcile/next-check";
import { reconcile } from "../reconcile/reconcile";
import { explained, failureOf, isDefinite, reasonOf } from "../stripe/client";
import { notePermission } from "../stripe/permissions";
import { TAG } from "../stripe-tags";
import { apply, recordUnlessStale } from "./apply";
import { isReading } from "./read";

/** One payment or checkout takes a dozen actions at most, so more than these limits can only be a loop. */
const MOST_ACTIONS = 100;
const MOST_ACTIONS_PER_ROW = 20;

/**
 * Applies the actions that `reconcile` asks for until none is left, or until `done`. A subject that fails is put in
 * `lease.atStripe.setAside` and the others go on, so the caller must look there for failures.
 */
export async function converge(lease: Lease, done?: (facts: Facts) => boolean): Promise<Facts> {
  let facts = await readFacts(lease);
  // A read from Stripe may be slow, so Farebox's own rows are read again before anything is changed.
  let fresh = true;
  for (let count = 0; !done?.(facts); count++) {
    const action = reconcile(facts);
    if (!fresh && !(action && isReading(action))) [facts, fresh] = [await readFacts(lease), true];
    else if (!action) return finish(lease, facts);
    else if (count > MOST_ACTIONS + MOST_ACTIONS_PER_ROW * (facts.payments.length + facts.atStripe.invoices.size)) {
      throw new Error(`Billing does not come to rest for ${lease.accountId}: ${action.do} for ${action.subject}`);
    } else {
      await apply(lease, facts, action).catch((error: unknown) => noteFailure(lease, facts, action, error));
      if (isReading(action)) fresh = false;
      else facts = await readFacts(lease);
    }
  }
  return facts;
}

/** `converge` for a job. Only a failure that a retry could mend is thrown, and a refusal waits for the next check. */
export async function convergeOrRetry(lease: Lease, done?: (facts: Facts) => boolean): Promise<void> {
  await converge(lease, done);
  throwTemporaryFailure(lease);
}

export function throwTemporaryFailure({ atStripe }: Lease): void {
  for (const error of atStripe.setAside.values()) if (!isDefinite(error)) throw error;
}

/** Throws the first failure of the subjects named, or of any. */
export function throwFailure({ atStripe }: Lease, ...subjects: string[]): void {
  for (const [subject, error] of atStripe.setAside)
    if (subjects.length === 0 || subjects.includes(subject)) throw error;
}

export async function readFacts({ runtime, accountId, atStripe }: Lease): Promise<Facts> {
  const invoiceIds = atStripe.listed?.invoiceIds ?? [];
  const paymentIds = invoiceIds.flatMap((id) => atStripe.invoices.get(id)?.metadata[TAG.payment] ?? []);
  const books = await readBooks(runtime.prisma, await runtime.ledger.read(accountId), { invoiceIds, paymentIds });
  const plans = new Map<string, PinnedPlan>();
  for (const { purchase } of [...books.payments, ...books.checkouts]) {
    for (const phase of purchase ? [purchase.from, purchase.to] : []) {
      const plan = await findPlan((version) => runtime.catalogs.plansAt(version), phase.plan, phase.version);
      if (plan) plans.set(planKey(phase), plan);
    }
  }
  return { ...books, atStripe, plans };
}

/** Keeps a first refusal as a fact, so that `reconcile` can try another way. Other failures set a subject aside. */
async function noteFailure(lease: Lease, facts: Facts, action: Action, error: unknown): Promise<void> {
  const { runtime, accountId, atStripe } = lease;
  const { subject } = action;
  // Without the lease or the database, nothing more may be asked of Stripe.
  if (isFareboxError(error, "unavailable")) throw error;
  const failure = failureOf(error);
  if (failure === "forbidden") await notePermission(runtime, error);
  // Stripe replays a refusal or an error of its own under the same idempotency key, so the next try needs a new one.
  if ("payment" in action && (failure === "refused" || failure === "server")) {
    await recordUnlessStale(lease, facts, { payment: { id: action.payment.id, tries: action.payment.tries + 1 } });
  }
  if (failure === "refused" && !isReading(action) && !atStripe.refusals.has(subject)) {
    atStripe.refusals.set(subject, reasonOf(error));
    return;
  }
  const details = { err: error, accountId, subject, action: action.do };
  runtime.log[failure ? "warn" : "error"](details, "a billing step failed");
  atStripe.setAside.set(subject, error);
}

async function finish(lease: Lease, facts: Facts): Promise<Facts> {
  const { setAside, refusals } = lease.atStripe;
  const [error] = setAside.values();
  const refused = facts.payments.find(({ id, status }) => status === "open" && refusals.has(id));
  const problem = error === undefined ? (refused?.failure ?? null) : messageOf(explained(error)).slice(0, 500);
  await lease.updateCustomer(planNextCheck(facts, problem));
  return facts;
}
