import { overageCents } from "@/lib/billing/spending/overage";
import { addMonths } from "@/lib/kit/time";
import { bookAccount } from "@/lib/revenue/arithmetic/book-account";
import { type Figures, NO_FIGURES } from "@/lib/revenue/arithmetic/figures";
import { hasPassed, type Sale, type SaleFacts } from "@/lib/revenue/arithmetic/sale";
import { soldBy } from "@/lib/revenue/facts/read-sales";
import type { Runtime } from "@/lib/runtime";
import type { MemoryLedger } from "./memory-ledger";

/**
 * Hands the report's arithmetic the facts that its SQL would read. The stories on PostgreSQL run the real queries. A
 * month is worked out anew on each reading, from the month before as it was first read.
 */
export function memoryRevenue(
  { prisma, clock, catalogs }: Runtime,
  ledger: MemoryLedger,
): (month: string) => Promise<Figures> {
  const closed = new Map<number, { figures: Figures; sales: Map<string, Sale> }>();
  return async (name) => {
    const start = Date.parse(name);
    const month = { start, end: addMonths(start, 1), now: clock.now() };
    const inMonth = (time: number | Date) => +time >= start && +time < month.end;
    const before = closed.get(addMonths(start, -1));
    const [payments, money, grants] = [
      await prisma.payment.findMany(),
      await prisma.moneyEntry.findMany(),
      await prisma.grant.findMany(),
    ];
    const entries = ledger.entries.filter(({ at, kind }) => inMonth(at) && kind !== "grant");
    const sales = payments.map(({ id, kind, grantId, giveBacks }): SaleFacts => {
      const grant = grants.find((each) => each.id === grantId && +each.createdAt < month.end);
      const moves = entries.flatMap((entry) =>
        (entry.detail.grants ?? []).flatMap(({ id, units }) => (id === grantId ? { entry, gone: BigInt(-units) } : [])),
      );
      return {
        ...{ paymentId: id, sold: soldBy(kind), before: before?.sales.get(id) ?? null },
        orderedBack: (giveBacks as { key: string }[]).some(({ key }) => key === "unused"),
        grant: grant ? { units: grant.credits, expiresAt: grant.expiresAt && +grant.expiresAt } : null,
        money: money
          .filter(({ paymentId, recordedAt }) => paymentId === id && inMonth(recordedAt))
          .map((row) => ({
            ...row,
            at: +row.recordedAt,
            period: row.periodStart && row.periodEnd && { start: +row.periodStart, end: +row.periodEnd },
          })),
        usedUnits: moves.reduce(
          (sum, { entry, gone }) => sum + (entry.kind === "take_back" ? -entry.unpaid : gone),
          0n,
        ),
        goneUnits: moves.reduce((sum, { gone }) => sum + gone, 0n),
      };
    });
    const waiting = payments.filter(
      ({ id, kind, status }) =>
        kind === "overage" && ["pending", "open"].includes(status) && !money.some(({ paymentId }) => paymentId === id),
    );
    const unbilledNow = waiting.reduce(
      (sum, { cents }) => sum + cents,
      overageCents(catalogs.current, ledger.unbilled),
    );
    const { closedAt } = await prisma.account.findFirstOrThrow();
    const { figures, lines } = bookAccount(
      {
        ...{
          sales,
          before: before?.figures ?? NO_FIGURES,
          isClosed: hasPassed(closedAt && +closedAt, month),
          recurringCents: 0n,
        },
        unbilledCents: closed.get(start)?.figures.unbilledClosing ?? unbilledNow,
      },
      month,
    );
    if (month.end <= month.now && !closed.has(start)) {
      closed.set(start, { figures, sales: new Map(lines.map(({ paymentId, sale }) => [paymentId, sale])) });
    }
    return figures;
  };
}
