import { setTimeout as sleep } from "node:timers/promises";
import { mailOwners } from "@/lib/alerts/mail-owners";
import { Failures } from "@/lib/kit/failures";
import type { Reversal } from "@/lib/kit/generated/client";
import { elapsedMs } from "@/lib/kit/time";
import { REGRANT_REASON } from "@/lib/ledger/core/reverse";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Entry } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { addToTotals, type EntryTotals } from "@/lib/usage/bulk-lines";
import { countCharges, pagesOfAccounts, pagesOfCharges, sumCharges } from "./find-charges";
import { reversalMail } from "./reversal-mail";

/** An account's calls wait while it is locked. It is therefore locked for about this long, and then left to its calls. */
const TURN_MS = 40;
const REST_MS = 20;

/**
 * Carries out an order, and first any earlier one that is not done. An order that was sent twice thus finds nothing
 * left, and mails nobody. Every step is made under its account's lock, so any number of processes may run one order.
 */
export async function runReversals(runtime: Runtime, { id }: { id: string }, signal: AbortSignal): Promise<void> {
  const { reversal } = runtime.prisma;
  const { position } = await reversal.findUniqueOrThrow({ where: { id } });
  const where = { doneAt: null, position: { lte: position } };
  const failures = new Failures();
  for (const order of await reversal.findMany({ where, orderBy: { position: "asc" } }))
    await run(runtime, order, failures, signal);
  failures.throwFirst();
}

async function run(runtime: Runtime, order: Reversal, failures: Failures, signal: AbortSignal): Promise<void> {
  const { prisma, clock } = runtime;
  const { id } = order;
  if (order.expected === null) {
    const { charges } = await countCharges(prisma, order);
    await prisma.reversal.updateMany({ where: { id, expected: null }, data: { expected: charges } });
  }
  let isWhole = true;
  for await (const page of pagesOfAccounts(prisma, order, order.afterAccount)) {
    signal.throwIfAborted();
    const charged = await sumCharges(prisma, order, page);
    // A job that was cut off may have reversed all of an account's charges, and not yet have told its owners.
    const begun = await prisma.reversalPart.findMany({
      where: { reversalId: id, accountId: { in: page }, finished: false },
    });
    for (const accountId of new Set([...begun, ...charged].map((each) => each.accountId))) {
      signal.throwIfAborted();
      if (!(await failures.attempt(accountId, () => reverseAccount(runtime, order, accountId, signal))))
        isWhole = false;
    }
    // The next run must begin no later than the first account that failed.
    if (isWhole) await prisma.reversal.updateMany({ where: { id }, data: { afterAccount: page.at(-1) } });
  }
  if (isWhole) await prisma.reversal.updateMany({ where: { id, doneAt: null }, data: { doneAt: clock.date() } });
}

async function reverseAccount(
  runtime: Runtime,
  order: Reversal,
  accountId: string,
  signal: AbortSignal,
): Promise<void> {
  const { prisma, ledger } = runtime;
  let rests = false;
  for await (const entryIds of pagesOfCharges(prisma, order, accountId)) {
    for (let done = 0; done < entryIds.length; rests = true) {
      signal.throwIfAborted();
      if (rests) await sleep(REST_MS);
      done += await ledger.transact(accountId, (account) => reverseSome(account, order, entryIds.slice(done)));
    }
  }
  await ledger.transact(accountId, (account) => finishAccount(runtime, account, order));
}

/** Reverses as many of the charges as fit in one turn, and gives their number. Its totals commit with its entries. */
async function reverseSome(account: LockedAccount, order: Reversal, entryIds: readonly string[]): Promise<number> {
  const { id: reversalId, reason } = order;
  const deadline = elapsedMs() + TURN_MS;
  const regrant = order.regrant && (await account.view()).standing.closedAt === null;
  const pools = new Map<string, { charges: number; entries: Entry[] }>();
  let done = 0;
  for (const entryId of entryIds) {
    const { entry, repeated, payments } = await account.apply({
      type: "reverse",
      entryId,
      reason,
      regrant,
      bulk: reversalId,
    });
    const { charges = 0, entries = [] } = pools.get(entry.pool) ?? {};
    if (!repeated) pools.set(entry.pool, { charges: charges + 1, entries: [...entries, ...payments, entry] });
    done += 1;
    if (elapsedMs() >= deadline) break;
  }
  for (const [pool, { charges, entries }] of pools) {
    const key = { reversalId, accountId: account.id, pool };
    const before = await account.tx.reversalPart.findFirst({ where: key });
    const totals = addToTotals(before?.totals as EntryTotals | undefined, entries);
    const data = { charges: (before?.charges ?? 0) + charges, lastSeq: entries.at(-1)?.seq ?? 0, totals };
    if (before) await account.tx.reversalPart.updateMany({ where: key, data });
    else await account.tx.reversalPart.createMany({ data: { ...key, ...data } });
  }
  return done;
}

/** Gives one gift in each pool for all the credits that could not go back, and mails the owners. */
async function finishAccount(runtime: Runtime, account: LockedAccount, order: Reversal): Promise<void> {
  const { tx, catalog } = account;
  const where = { reversalId: order.id, accountId: account.id, finished: false };
  const parts = await tx.reversalPart.updateManyAndReturn({ where, data: { finished: true } });
  if (parts.length === 0 || (await account.view()).standing.closedAt !== null) return;
  const outcomes = [...catalog.pools.values()].flatMap((pool) => {
    const part = parts.find((each) => each.pool === pool.id);
    return part ? { pool, charges: part.charges, returned: (part.totals as EntryTotals).returned } : [];
  });
  for (const { pool, returned } of outcomes) {
    const gift = { pool: pool.id, units: BigInt(returned.regranted), reason: REGRANT_REASON, expiresAt: null };
    if (gift.units > 0n) await account.apply({ type: "grant", kind: "gift", ...gift });
  }
  await mailOwners(runtime, tx, account.id, (owner) => reversalMail(order, outcomes, owner));
}
