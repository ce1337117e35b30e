import type { Runtime } from "@/lib/runtime";
import { type Figure, type Figures, NO_FIGURES, sumFigures } from "./arithmetic/figures";
import type { Month } from "./months";
import { type AccountRevenue, accountPages } from "./read-report";
import { figuresFromJson } from "./stored";
import { workOut } from "./work-out";

// What lies behind one figure of a month: its accounts, and behind each of those its payments.

export interface Shares<Row> {
  totalCents: bigint;
  count: number;
  /** The largest first. */
  rows: Row[];
}

export interface PaymentRevenue {
  id: string;
  description: string;
  invoiceNumber: string | null;
  at: Date;
  figures: Figures;
}

export interface AccountShares extends Shares<PaymentRevenue> {
  /** The part that belongs to no payment: the change in unbilled overage, and recurring revenue. */
  restCents: bigint;
}

interface Slice {
  figure: Figure;
  offset: number;
  limit: number;
}

function largestFirst<Row extends { figures: Figures }>(rows: Row[], figure: Figure): Row[] {
  const size = ({ figures }: Row): bigint => (figures[figure] < 0n ? -figures[figure] : figures[figure]);
  return rows.sort((a, b) => Number(size(b) - size(a)));
}

export async function readAccountsBehind(
  runtime: Runtime,
  month: Month,
  slice: Slice,
): Promise<Shares<AccountRevenue>> {
  const { figure, offset, limit } = slice;
  let [totalCents, count, largest] = [0n, 0, [] as AccountRevenue[]];
  for await (const page of accountPages(runtime, month)) {
    const sharing = page.filter(({ figures }) => figures[figure] !== 0n);
    for (const { figures } of sharing) totalCents += figures[figure];
    count += sharing.length;
    largest = largestFirst([...largest, ...sharing], figure).slice(0, offset + limit);
  }
  return { totalCents, count, rows: largest.slice(offset) };
}

export async function readPaymentsBehind(
  runtime: Runtime,
  month: Month,
  accountId: string,
  { figure, offset, limit }: Slice,
): Promise<AccountShares> {
  const { figures, lines } = await readLines(runtime, month, accountId);
  const sharing = lines.filter((line) => line.figures[figure] !== 0n);
  const shown = largestFirst(sharing, figure).slice(offset, offset + limit);
  const payments = await runtime.prisma.payment.findMany({
    where: { id: { in: shown.map((line) => line.paymentId) } },
  });
  const rows = shown.flatMap((line) => {
    const payment = payments.find(({ id }) => id === line.paymentId);
    return payment ? { ...payment, at: payment.createdAt, figures: line.figures } : [];
  });
  const restCents = figures[figure] - sumFigures(lines.map((line) => line.figures))[figure];
  return { totalCents: figures[figure], count: sharing.length, rows, restCents };
}

type Lines = { figures: Figures; lines: { paymentId: string; figures: Figures }[] };

async function readLines(runtime: Runtime, month: Month, accountId: string): Promise<Lines> {
  if (!month.isClosed) {
    const [account] = await workOut(runtime, month, { after: "", limit: 1, only: accountId });
    return account ?? { figures: NO_FIGURES, lines: [] };
  }
  const where = { month: month.name, accountId };
  const account = await runtime.prisma.revenueAccount.findFirst({ where });
  const lines = await runtime.prisma.revenueLine.findMany({
    where,
    omit: { sale: true },
    orderBy: { paymentId: "asc" },
  });
  return {
    figures: figuresFromJson(account?.figures),
    lines: lines.map(({ paymentId, figures }) => ({ paymentId, figures: figuresFromJson(figures) })),
  };
}
