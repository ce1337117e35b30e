import { type Actor, recordAudit } from "@/lib/audit";
import { retryStripeEvent } from "@/lib/billing";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { Job } from "@/lib/kit/generated/client";
import { AT_ONCE } from "@/lib/kit/outbox";
import type { Runtime } from "@/lib/runtime";

/** A payload may hold a sign-in link, so only its account is given. */
export type TroubledJob = Omit<Job, "payload"> & { accountId: string | null };

/** The jobs that have given up, then those that failed and will be tried again. */
export async function listTroubledJobs(
  { prisma }: Runtime,
  limit: number,
): Promise<{ jobs: TroubledJob[]; total: number }> {
  const where = { lastError: { not: null } };
  const orderBy = [{ failedAt: { sort: "desc", nulls: "last" } }, { id: "desc" }] as const;
  const rows = await prisma.job.findMany({ where, orderBy: [...orderBy], take: limit });
  const jobs = rows.map(({ payload, ...job }) => {
    const { accountId } = payload as { accountId?: string };
    return { ...job, accountId: accountId ?? null };
  });
  return { jobs, total: await prisma.job.count({ where }) };
}

export function countFailedJobs({ prisma }: Runtime): Promise<number> {
  return prisma.job.count({ where: { failedAt: { not: null } } });
}

/** Makes one troubled job due now, or without an id all of them. One that had given up gets its attempts back. */
export async function retryJobs(runtime: Runtime, actor: Actor, id?: bigint): Promise<number> {
  const retried = await runtime.prisma.$transaction(async (tx) => {
    const count = await tx.$executeRaw`
      UPDATE jobs SET run_at = ${new Date(AT_ONCE)}, failed_at = NULL,
        attempts = CASE WHEN failed_at IS NULL THEN attempts ELSE 0 END
      WHERE last_error IS NOT NULL AND leased_until IS NULL AND id = coalesce(${id ?? null}::bigint, id)`;
    if (count === 0) throw new FareboxError("conflict", "There is nothing to retry: it is running, or it is done.");
    const summary = id === undefined ? `Retried all troubled jobs (${count})` : `Retried job ${id}`;
    await recordAudit(tx, actor, runtime.clock.now(), { action: "system.job_retried", summary });
    return count;
  });
  runtime.outbox.wake();
  return retried;
}

export async function retryEvent(runtime: Runtime, actor: Actor, id: string): Promise<void> {
  const event = await runtime.prisma.stripeEvent.findUnique({ where: { id } });
  if (!event) throw notFound("Stripe event");
  await runtime.prisma.$transaction(async (tx) => {
    await recordAudit(tx, actor, runtime.clock.now(), {
      action: "payment.event_retried",
      summary: `Retried Stripe's ${event.type} event ${id}`,
      accountId: event.accountId ?? undefined,
    });
    await retryStripeEvent(runtime, tx, id);
  });
}
