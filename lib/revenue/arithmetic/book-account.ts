import { type Figures, sumFigures } from "./figures";
import { bookSale, type MonthSpan, type Sale, type SaleFacts } from "./sale";

export interface AccountFacts {
  /** The account's figures of the month before. */
  before: Figures;
  isClosed: boolean;
  /** The sales that began the month with something deferred or receivable, and those that changed in it. */
  sales: SaleFacts[];
  /** At the month's end: what the overage with no invoice comes to, and what the subscription brings in a month. */
  unbilledCents: bigint;
  recurringCents: bigint;
}

export interface Line {
  paymentId: string;
  figures: Figures;
  sale: Sale;
}

export interface AccountMonth {
  figures: Figures;
  lines: Line[];
}

/** One account's month. This is a pure function, and all of the report's arithmetic. */
export function bookAccount(facts: AccountFacts, month: MonthSpan): AccountMonth {
  const { before, unbilledCents, recurringCents } = facts;
  const lines = facts.sales.map((sale) => ({ paymentId: sale.paymentId, ...bookSale(sale, month, facts.isClosed) }));
  const sold = sumFigures(lines.map(({ figures }) => figures));
  // An overage invoice earns its amount and lowers what is unbilled by as much, so overage counts once, when it is drawn.
  const accrued = unbilledCents - before.unbilledClosing;
  const figures = {
    ...sold,
    unbilledOpening: before.unbilledClosing,
    unbilledClosing: unbilledCents,
    overage: sold.overage + accrued,
    earned: sold.earned + accrued,
    ...recurringFigures(before.recurringClosing, recurringCents),
  };
  return { figures, lines };
}

function recurringFigures(opening: bigint, closing: bigint): Partial<Figures> {
  const balances = { recurringOpening: opening, recurringClosing: closing };
  if (opening === 0n) return { ...balances, recurringNew: closing };
  if (closing === 0n) return { ...balances, recurringChurn: opening };
  return closing > opening
    ? { ...balances, recurringExpansion: closing - opening }
    : { ...balances, recurringContraction: opening - closing };
}
