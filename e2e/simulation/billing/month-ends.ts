import assert from "node:assert/strict";
import { monthsAfter } from "./model/prices";
import type { Revenue } from "./model/revenue";
import type { Report, Subject } from "./subject";

const nameOf = (time: number) => new Date(time).toISOString().slice(0, 7);

/** Reads each month's report as it ends, holds it to the model, and reads all of them again when the story is over. */
export class MonthEnds {
  private readonly closed = new Map<string, Report & { cash: number }>();
  private month: number;

  constructor(
    private readonly subject: Subject,
    private readonly model: Revenue,
    start: number,
    private readonly count: (outcome: string) => void,
  ) {
    this.month = Date.parse(nameOf(start));
  }

  /** Call it once the clock has moved, and before anything happens at the new time. */
  async closeUpTo(now: number): Promise<void> {
    for (let end = monthsAfter(this.month, 1); end <= now; end = monthsAfter(end, 1)) {
      this.closed.set(nameOf(this.month), await this.compare(this.model.report(end, true)));
      this.month = end;
    }
  }

  async checkAll(now: number): Promise<void> {
    let { cash } = await this.compare(this.model.report(now, false));
    for (const [name, report] of this.closed) {
      assert.deepEqual(await this.subject.revenue(name), report, "a month that had ended has changed");
      cash += report.cash;
    }
    assert.equal(
      cash - this.model.cashElsewhere,
      this.subject.stripe.collected(),
      "the months' cash is not what Stripe collected",
    );
  }

  private async compare(expected: Report): Promise<Report & { cash: number }> {
    const report = await this.subject.revenue(nameOf(this.month));
    const { cash, ...figures } = report;
    const { billed, refunded, subscriptions, creditsUsed, creditsExpired, overage } = report;
    assert.equal(
      report.deferredClosing - report.unbilledClosing,
      report.deferredOpening -
        report.unbilledOpening +
        billed -
        refunded -
        subscriptions -
        creditsUsed -
        creditsExpired -
        overage,
      "the revenue equation does not hold",
    );
    assert.deepEqual(figures, expected, `wrong revenue in ${nameOf(this.month)}`);
    for (const [name, cents] of Object.entries(figures))
      if (cents !== 0) this.count(`${name} ${cents > 0 ? "above" : "below"} 0`);
    return report;
  }
}
