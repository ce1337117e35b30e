import { mailOwners, type Owner } from "@/lib/alerts/mail-owners";
import { creditsText } from "@/lib/catalog/by-id";
import { describeNextCatalog } from "@/lib/catalog/describing/describe-changes";
import type { Catalog, NextCatalog } from "@/lib/catalog/types";
import { Failures } from "@/lib/kit/failures";
import type { ScheduledCatalog } from "@/lib/kit/generated/client";
import type { Mail } from "@/lib/kit/mail";
import type { Runtime } from "@/lib/runtime";
import { replayAccount } from "../backtest/replay-account";
import { activeAccounts, runUpToNow } from "../backtest/replay-all";
import type { GapKind } from "../backtest/replay-call";
import { Tally } from "../backtest/tally";
import { ANNOUNCE_PRICES } from "../catalog/schedule-catalog";
import { type PriceNews, priceChangeMail, type UsageAtNewPrices } from "./notice-mails";

const REFUSED: readonly GapKind[] = ["removed", "not_in_plan", "refused"];

/** Mails the owners of each account whose last 30 days a scheduled catalog would price otherwise. */
export async function announcePrices(runtime: Runtime, { id }: { id: string }, signal: AbortSignal): Promise<void> {
  const { catalogs, prisma } = runtime;
  const live = await catalogs.fresh();
  const { next } = live;
  if (next?.id !== id) return;
  const run = runUpToNow(runtime, live, next.catalog, signal);
  const announceTo = async (accountId: string): Promise<void> => {
    if ((await prisma.priceNotice.count({ where: { accountId, subject: id } })) > 0) return;
    const tally = new Tally();
    await replayAccount(run, accountId, tally);
    const news = newsOf(live, next, tally);
    if (news) await mailOnce(runtime, accountId, id, news.usage, (owner) => priceChangeMail(runtime, news, owner));
  };
  const failures = new Failures();
  for await (const accountId of activeAccounts(run)) {
    signal.throwIfAborted();
    // The catalog has been called off, or is live, so there is nothing to come that could be announced.
    if (catalogs.current.next?.id !== id) return;
    await failures.attempt(accountId, () => announceTo(accountId));
  }
  failures.throwFirst();
}

/** Null where every call would be served, and at the same price. */
function newsOf(live: Catalog, next: NextCatalog, tally: Tally): PriceNews | null {
  const gaps = [...tally.gaps.values()];
  const refused = gaps.filter(({ kind }) => REFUSED.includes(kind as GapKind));
  const unknown = gaps.filter(({ kind }) => kind === "not_recorded");
  const repriced = [...tally.operations.values()].filter((totals) => totals.repriced !== totals.live);
  const affected = new Set([...repriced, ...refused, ...unknown].map(({ operation }) => operation));
  if (affected.size === 0) return null;
  const count = (some: typeof gaps): number => some.reduce((sum, { calls }) => sum + Number(calls), 0);
  return {
    at: next.at,
    changes: describeNextCatalog(live).filter(({ kind, id }) => kind === "operation" && affected.has(id)),
    usage: tally.accounts.map(({ pool, recorded, repriced }) => ({
      pool: (live.pools.get(pool) ?? next.catalog.pools.get(pool))?.name ?? pool,
      charged: creditsText(live, pool, recorded),
      repriced: creditsText(next.catalog, pool, repriced),
    })),
    refused: count(refused),
    unknown: count(unknown),
  };
}

/** The row and the mails commit together, so a job that runs again mails nobody twice. */
export async function mailOnce(
  runtime: Runtime,
  accountId: string,
  subject: string,
  usage: readonly UsageAtNewPrices[],
  write: (owner: Owner) => Mail,
): Promise<void> {
  await runtime.prisma.$transaction(async (tx) => {
    const { count } = await tx.priceNotice.createMany({ data: { accountId, subject, usage }, skipDuplicates: true });
    if (count > 0) await mailOwners(runtime, tx, accountId, write);
  });
}

/** Forgets who was told of a catalog or a move that no longer lies ahead. */
export async function pruneNotices({ prisma }: Runtime): Promise<void> {
  await prisma.$executeRaw`
    DELETE FROM price_notices n WHERE CASE WHEN subject IN (SELECT id FROM scheduled_catalogs)
      THEN subject IS DISTINCT FROM (SELECT scheduled_id FROM installation)
      ELSE NOT EXISTS (SELECT FROM accounts a WHERE a.id = n.account_id AND timeline->'coming' @> '[{"source":"move"}]') END`;
}

/** What the account's owners were told of the scheduled catalog. It is empty if their calls are not affected. */
export async function readUsageAtNewPrices(
  { prisma }: Runtime,
  accountId: string,
  { id }: NextCatalog,
): Promise<UsageAtNewPrices[]> {
  const notice = await prisma.priceNotice.findFirst({ where: { accountId, subject: id } });
  return (notice?.usage ?? []) as UsageAtNewPrices[];
}

/** Who scheduled a catalog, and how many accounts have been told of it. */
export async function readAnnouncement(
  { prisma }: Runtime,
  { id }: NextCatalog,
): Promise<Omit<ScheduledCatalog, "source"> & { told: number; underWay: boolean }> {
  const underWay = (await prisma.job.count({ where: { kind: ANNOUNCE_PRICES.name, failedAt: null } })) > 0;
  const told = await prisma.priceNotice.count({ where: { subject: id } });
  return {
    ...(await prisma.scheduledCatalog.findUniqueOrThrow({ where: { id }, omit: { source: true } })),
    told,
    underWay,
  };
}
