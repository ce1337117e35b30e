import { setTimeout as sleep } from "node:timers/promises";
import type { Runtime } from "@/lib/runtime";
import { converge, throwFailure } from "./apply/converge";
import { type Lease, withLease } from "./lease";
import { isDefinite } from "./stripe/client";

/** Compares an account with Stripe now, and throws if any part of that failed. */
export function refreshBilling(runtime: Runtime, accountId: string): Promise<void> {
  return refresh(runtime, accountId, throwFailure);
}

/** The same for a job. A refusal is not thrown, since only the next check, and not a quick retry, can fare better. */
export function checkBilling(runtime: Runtime, accountId: string): Promise<void> {
  return refresh(runtime, accountId, throwPassingFailure);
}

/** For someone who is waiting. False if Stripe gave no answer in time; the work then goes on without them. */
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

export function throwPassingFailure({ atStripe }: Lease): void {
  for (const error of atStripe.setAside.values()) if (!isDefinite(error)) throw error;
}

async function refresh(runtime: Runtime, accountId: string, judge: (lease: Lease) => void): Promise<void> {
  if (!runtime.settings.stripe || !(await runtime.prisma.billingAccount.count({ where: { accountId } }))) return;
  await withLease(runtime, accountId, async (lease) => {
    await converge(lease);
    judge(lease);
  });
}
