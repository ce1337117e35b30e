import type { Report } from "../subject";

/** What a payment is for. `nothing` is credits that have not come, or a payment that could buy nothing. */
export type Bought =
  { time: { start: number; end: number } } | { credits: number; endsAt?: number | null } | "overage" | "nothing";

interface Sale {
  bought: Bought;
  cents: number;
  goneCents: number;
  paid: boolean;
  /** For time: what was earned up to the last refund. */
  mark: { at: number; cents: number } | null;
  /** For credits: those that are left, those that were spent and are paid for, and those spent but refunded. */
  left: number;
  spent: number;
  owed: number;
  frozen: boolean;
  endsAt?: number;
}

export interface Use {
  draws: [Sale, number][];
  overageCents: number;
  handedOver: boolean;
}

const halfUp = (cents: number, part: number, whole: number) =>
  Number((2n * BigInt(cents) * BigInt(part) + BigInt(whole)) / (2n * BigInt(whole)));

const hasEnded = ({ endsAt = Infinity }: Sale, now: number) => now >= endsAt;

const NOTHING = { billed: 0, refunded: 0, subscriptions: 0, creditsUsed: 0, creditsExpired: 0, overage: 0 };

/** What the story has billed and earned. It is told of each event as it happens, and keeps no ledger and no months. */
export class Revenue {
  private readonly sales = new Map<string, Sale>();
  /** In the order in which they are drawn on: the soonest to end, and then the oldest. */
  private readonly purchases: Sale[] = [];
  private readonly uses: Use[] = [];
  private readonly flows = { billed: 0, refunded: 0, overage: 0 };
  private unbilled = 0;
  private closed = false;
  /** Money that never met Stripe. */
  cashElsewhere = 0;
  private monthStart = { ...NOTHING, deferredClosing: 0, unbilledClosing: 0 };

  /** An invoice is billed once, whether it is first heard of as open or as paid. */
  bill(id: string, cents: number, bought: Bought, paid: boolean): void {
    let sale = this.sales.get(id);
    if (!sale) {
      sale = { bought: "nothing", cents, goneCents: 0, paid, mark: null, left: 0, spent: 0, owed: 0, frozen: false };
      this.sales.set(id, sale);
      this.flows.billed += cents;
      if (bought === "overage") this.unbilled -= cents;
    }
    if (typeof bought === "object" && "credits" in bought && !this.purchases.includes(sale)) {
      sale.left = bought.credits;
      sale.endsAt = bought.endsAt ?? Number.MAX_SAFE_INTEGER;
      this.purchases.push(sale);
      this.purchases.sort((a, b) => Number(a.endsAt) - Number(b.endsAt));
    }
    Object.assign(sale, { bought, paid });
  }

  /** All that has been refunded, credited, lost or written off so far. */
  takeBack(id: string, goneCents: number, disputed: boolean, now: number): void {
    const sale = this.sales.get(id);
    if (!sale) return;
    const { bought, cents } = sale;
    sale.frozen = disputed;
    if (goneCents === sale.goneCents) return;
    this.flows.refunded += goneCents - sale.goneCents;
    if (bought === "overage") this.flows.overage -= goneCents - sale.goneCents;
    else if (typeof bought === "object" && "time" in bought) {
      sale.mark = goneCents === 0 ? null : { at: now, cents: Math.min(served(sale, now), cents - goneCents) };
    } else if (typeof bought === "object" && !this.closed) {
      const due = (gone: number) => Math.floor((bought.credits * gone) / cents);
      const more = due(goneCents) - due(sale.goneCents);
      const owed = more > 0 ? Math.max(0, more - sale.left) : Math.max(more, -sale.owed);
      Object.assign(sale, { left: sale.left - (more - owed), spent: sale.spent - owed, owed: sale.owed + owed });
    }
    sale.goneCents = goneCents;
  }

  /** A call took these credits beyond the allowance. */
  use(boughtCredits: number, overageCents: number, now: number): Use {
    const use: Use = { draws: [], overageCents, handedOver: false };
    let rest = boughtCredits;
    for (const sale of this.purchases) {
      const taken = sale.frozen || hasEnded(sale, now) ? 0 : Math.min(rest, sale.left);
      Object.assign(sale, { left: sale.left - taken, spent: sale.spent + taken });
      use.draws.push([sale, taken]);
      rest -= taken;
    }
    this.accrue(overageCents);
    this.uses.push(use);
    return use;
  }

  /** Overage that has been handed over comes back only as a refund. */
  reverse(use: Use, now: number): void {
    for (const [sale, credits] of use.draws.splice(0)) {
      const back = hasEnded(sale, now) ? 0 : Math.max(0, credits - sale.owed);
      Object.assign(sale, { owed: Math.max(0, sale.owed - credits), left: sale.left + back, spent: sale.spent - back });
    }
    if (!use.handedOver) this.accrue(-use.overageCents);
    use.overageCents = 0;
  }

  handOver(): void {
    for (const use of this.uses) use.handedOver = true;
  }

  /** Overage is earned, or with a negative amount is never going to be invoiced. */
  accrue(cents: number): void {
    this.flows.overage += cents;
    this.unbilled += cents;
  }

  close(): void {
    this.closed = true;
  }

  /** The figures since the month began. With `endsMonth`, the next month begins now. */
  report(now: number, endsMonth: boolean): Report {
    const total = { ...NOTHING, ...this.flows, deferredClosing: 0, unbilledClosing: this.unbilled };
    let receivableClosing = 0;
    for (const sale of this.sales.values()) {
      const { bought, cents } = sale;
      const kept = cents - sale.goneCents;
      if (!sale.paid) receivableClosing += kept;
      let earned = bought === "overage" ? kept : 0;
      if (typeof bought === "object" && "time" in bought) {
        earned = served(sale, now);
        total.subscriptions += earned;
      } else if (typeof bought === "object") {
        const used = Math.min(kept, halfUp(cents, sale.spent, bought.credits));
        earned = this.closed || hasEnded(sale, now) ? kept : used;
        total.creditsUsed += used;
        total.creditsExpired += earned - used;
      }
      total.deferredClosing += kept - earned;
    }
    const start = this.monthStart;
    if (endsMonth) this.monthStart = total;
    const flows = Object.keys(NOTHING).map((name) => [name, total[name] - start[name]]);
    const openings = { deferredOpening: start.deferredClosing, unbilledOpening: start.unbilledClosing };
    return { ...total, ...Object.fromEntries(flows), ...openings, receivableClosing };
  }
}

function served({ bought, cents, goneCents, mark }: Sale, now: number): number {
  const { start, end } = (bought as Extract<Bought, { time: object }>).time;
  const [from, earned] = [Math.max(start, mark?.at ?? start), mark?.cents ?? 0];
  if (now >= end) return cents - goneCents;
  return now <= from ? earned : earned + halfUp(cents - goneCents - earned, now - from, end - from);
}
