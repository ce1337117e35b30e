import { setTimeout as sleep } from "node:timers/promises";
import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import type { BillingAccount } from "@/lib/kit/generated/client";
import { newId } from "@/lib/kit/ids";
import { elapsedMs, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { type AtStripe, nothingRead } from "./reconcile/facts";
import { explained, type StripeApi, stripeApi } from "./stripe/client";
import { installationId } from "./stripe-tags";

const LEASE_SECONDS = 12;
const RENEW_MS = 3 * SECOND_MS;
const WAIT_MS = 25 * SECOND_MS;

/** Sole use of one account's billing, in every process, for as long as a conversation with Stripe takes. */
export interface Lease {
  runtime: Runtime;
  stripe: StripeApi;
  installation: string;
  accountId: string;
  atStripe: AtStripe;
  /** Runs one ledger transaction, which fails if the lease was lost: another process may have changed Stripe. */
  commit<T>(work: (account: LockedAccount) => Promise<T>): Promise<T>;
  /** Changes the account's billing row alone, which needs no lock in the ledger. */
  updateCustomer(change: Partial<BillingAccount>): Promise<void>;
}

interface Holder {
  accountId: string;
  leaseToken: string;
}

/**
 * Runs `work` under the account's lease. A database lock would keep a transaction open during calls to Stripe. Taking
 * the lease also schedules a check of the account, which finishes the work if this process dies.
 */
export async function withLease<T>(
  runtime: Runtime,
  accountId: string,
  work: (lease: Lease) => Promise<T>,
): Promise<T> {
  const stripe = stripeApi(runtime);
  const { prisma } = runtime;
  const installation = await installationId(runtime);
  await runtime.ledger.read(accountId);
  await prisma.billingAccount.createMany({
    data: { accountId, createdAt: runtime.clock.date() },
    skipDuplicates: true,
  });
  const holder = { accountId, leaseToken: newId("lease") };
  await takeLease(runtime, holder);
  const renewal = setInterval(() => void renewLease(runtime, holder), RENEW_MS).unref();
  try {
    return await work({
      runtime,
      stripe,
      installation,
      accountId,
      atStripe: nothingRead(),
      commit: (change) =>
        runtime.ledger.transact(accountId, async (account) => {
          await updateLeased(account.tx, holder, holder);
          return change(account);
        }),
      updateCustomer: (change) => updateLeased(prisma, holder, change),
    });
  } catch (error) {
    throw explained(error);
  } finally {
    clearInterval(renewal);
    await prisma.billingAccount.updateMany({ where: holder, data: { leaseToken: null, leaseUntil: null } });
  }
}

// Leases run on the database's time, which all processes share and the test clock does not stop.
async function takeLease({ prisma, clock }: Runtime, { accountId, leaseToken }: Holder): Promise<void> {
  const deadline = elapsedMs() + WAIT_MS;
  for (let pauseMs = 10; elapsedMs() < deadline; pauseMs = Math.min(pauseMs * 2, 200)) {
    const taken = await prisma.$executeRaw`
      UPDATE billing_accounts
      SET lease_token = ${leaseToken}, lease_until = now() + ${LEASE_SECONDS}::int * interval '1 second',
        check_at = ${new Date(clock.now() + MINUTE_MS)}
      WHERE account_id = ${accountId} AND (lease_until IS NULL OR lease_until < now())`;
    if (taken > 0) return;
    await sleep(pauseMs);
  }
  throw busy();
}

async function renewLease({ prisma, log }: Runtime, { accountId, leaseToken }: Holder): Promise<void> {
  await prisma.$executeRaw`
    UPDATE billing_accounts SET lease_until = now() + ${LEASE_SECONDS}::int * interval '1 second'
    WHERE account_id = ${accountId} AND lease_token = ${leaseToken}`.catch((err: unknown) =>
    log.warn({ err, accountId }, "a billing lease could not be renewed"),
  );
}

async function updateLeased(tx: Tx, holder: Holder, data: Partial<BillingAccount>): Promise<void> {
  const { count } = await tx.billingAccount.updateMany({ where: holder, data });
  if (count === 0) throw busy();
}

function busy(): FareboxError {
  return new FareboxError("unavailable", "Another change to this account's billing is under way. Try again shortly.");
}
