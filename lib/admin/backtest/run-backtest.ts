import type { Actor } from "@/lib/audit";
import { invalidCatalog, loadCatalog } from "@/lib/catalog/format/parse-catalog";
import { FareboxError, isFareboxError, messageOf } from "@/lib/kit/errors";
import type { Backtest } from "@/lib/kit/generated/client";
import { newId } from "@/lib/kit/ids";
import { jobKind } from "@/lib/kit/outbox";
import { elapsedMs, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { checkDraft, readDraft } from "../catalog/catalog-draft";
import { type Run, replayAccount } from "./replay-account";
import { ACCOUNTS_AT_ONCE, accountsAfter, backtestStart } from "./replay-all";
import { Replayer } from "./replay-call";
import { Tally } from "./tally";

export const RUN_BACKTEST = jobKind<{ id: string }>("run_backtest");

/** Starts a backtest of the draft as it is now. The last backtest is replaced, and stopped if it is still running. */
export async function startBacktest(runtime: Runtime, actor: Actor): Promise<void> {
  const { source, live } = await readDraft(runtime);
  const { mistakes } = await checkDraft(runtime, source);
  if (mistakes.length > 0) throw invalidCatalog(mistakes);
  const [id, now] = [newId("bkt"), runtime.clock.now()];
  const startsAt = new Date(backtestStart(now));
  const data = { id, source, liveVersion: live.version, startsAt, endsAt: new Date(now), startedBy: actor.name };
  await runtime.prisma.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM catalog_draft FOR UPDATE`;
    await tx.backtest.deleteMany();
    await tx.backtest.createMany({ data: { ...data, status: "running", afterAccount: "", callsDone: 0 } });
    await runtime.outbox.enqueue(tx, RUN_BACKTEST, { id });
  });
}

/** Each batch of accounts commits with the place that was reached, so a run that is cut off goes on from there. */
export async function runBacktest(
  runtime: Runtime,
  { id }: { id: string },
  { signal, last }: { signal: AbortSignal; last: boolean },
): Promise<void> {
  const where = { id, status: "running" };
  const backtest = await runtime.prisma.backtest.findFirst({ where });
  try {
    if (backtest) await replayAll(runtime, backtest, signal);
  } catch (error) {
    if (isFareboxError(error, "conflict")) return;
    if (!last || signal.aborted) throw error;
    runtime.log.error({ err: error }, "a backtest failed");
    // Prisma puts the cause last, after an excerpt of the code.
    const cause = messageOf(error).trim().split("\n").at(-1);
    await runtime.prisma.backtest.updateMany({ where, data: { status: "failed", error: cause } });
  }
}

async function replayAll(runtime: Runtime, backtest: Backtest, signal: AbortSignal): Promise<void> {
  const { prisma } = runtime;
  const { id, startsAt, endsAt } = backtest;
  const stored = await prisma.backtestOperation.aggregate({ where: { backtestId: id }, _sum: { calls: true } });
  let [afterAccount, callsStored, reportedAt] = [backtest.afterAccount, stored._sum.calls ?? 0n, elapsedMs()];
  const update = async (db: Pick<typeof prisma, "backtest">, data: Partial<Backtest>): Promise<void> => {
    const { count } = await db.backtest.updateMany({ where: { id, status: "running", afterAccount }, data });
    if (count === 0) throw new FareboxError("conflict", "Another backtest, or another process, has taken over.");
  };
  const run: Run = {
    runtime,
    live: await runtime.catalogs.at(backtest.liveVersion),
    draft: loadCatalog(backtest.source),
    from: startsAt.getTime(),
    to: endsAt.getTime(),
    replayer: new Replayer(),
    async progress({ calls }) {
      signal.throwIfAborted();
      if (elapsedMs() - reportedAt < SECOND_MS) return;
      reportedAt = elapsedMs();
      await update(prisma, { callsDone: callsStored + calls });
    },
  };
  if (backtest.callsTotal === null) {
    const all = await prisma.rollup.aggregate({ where: { at: { gte: startsAt, lte: endsAt } }, _sum: { calls: true } });
    await update(prisma, { callsTotal: BigInt(all._sum.calls ?? 0) });
  }

  for (let done = false; !done; signal.throwIfAborted()) {
    const accounts = await accountsAfter(run, afterAccount);
    const tally = new Tally();
    for (const account of accounts) if (account.active) await replayAccount(run, account.id, tally);
    const reached = accounts.at(-1)?.id ?? afterAccount;
    done = accounts.length < ACCOUNTS_AT_ONCE;
    callsStored += tally.calls;
    await prisma.$transaction(async (tx) => {
      await update(tx, { afterAccount: reached, callsDone: callsStored, status: done ? "done" : "running" });
      await tally.store(tx, id);
    });
    afterAccount = reached;
  }
}
