import { setTimeout as sleep } from "node:timers/promises";
import type { Runtime } from "@/lib/runtime";
import { converge, convergeOrRetry, throwFailure } from "./apply/converge";
import { type Lease, withLease } from "./lease";

/** Compares an account with Stripe now, and throws if any part of that failed. */
export function refreshBilling(runtime: Runtime, accountId: string): Promise<void> {
  return refresh(runtime, accountId, (lease) => converge(lease).then(() => throwFailure(lease)));
}

/** Compares an account with Stripe in a job. A refusal is not thrown, since a quick retry would be refused too. */
export function checkBilling(runtime: Runtime, accountId: string): Promise<void> {
  return refresh(runtime, accountId, convergeOrRetry);
}

/** Compares with Stripe while a user waits. False if Stripe was too slow, and the work then goes on unwatched. */
export function refreshBillingBriefly(runtime: Runtime, accountId: string, waitMs = 8000): Promise<boolean> {
  const refreshed = checkBilling(runtime, accountId).then(
    () => true,
    (err: unknown) => {
      runtime.log.warn({ err, accountId }, "an account is left to reconciliation");
      return false;
    },
  );
  return Promise.race([refreshed, sleep(waitMs, false, { ref: false })]);
}

async function refresh(runtime: Runtime, accountId: string, work: (lease: Lease) => Promise<void>): Promise<void> {
  if (!runtime.settings.stripe || !(await runtime.prisma.billingAccount.count({ where: { accountId } }))) return;
  await withLease(runtime, accountId, work);
}
