import { KEYS, type KeyId, POOLS, type PoolId } from "../terms";
import { type Books, sum } from "./books";
import { DAY } from "./calendar";

export function checkThresholds(books: Books): void {
  for (const pool of POOLS) {
    const allowance = books.allowance(pool);
    if (allowance === 0 || allowance === Infinity || books.closed) continue;
    const drawn = books.drawn(pool) * 100;
    for (const percent of [80, 100]) {
      const alert = `threshold ${pool} ${percent}`;
      if (drawn <= (percent - 10) * allowance) books.fired.delete(alert);
      else if (drawn >= percent * allowance && !books.fired.has(alert)) {
        books.fired.add(alert);
        books.effects.push(alert);
      }
    }
  }
}

export function alertOnceADay(books: Books, alert: string): void {
  if (books.now - (books.alertedAt.get(alert) ?? -Infinity) < DAY) return;
  books.alertedAt.set(alert, books.now);
  books.effects.push(alert);
}

/** A key whose spending leaves no room for `needed` alerts once in each month from the anchor. */
export function alertBudget(books: Books, key: KeyId | null, pool: PoolId, needed: number): void {
  const budget = (key && KEYS[key].budget) ?? Infinity;
  const spent = sum(books.counting(pool), (charge) => (charge.key === key ? charge.credits : 0));
  if (!books.live.enforce || spent + needed <= budget || needed > budget) return;
  if (books.alertedAt.get(`budget ${pool}`) === books.month.start) return;
  books.alertedAt.set(`budget ${pool}`, books.month.start);
  books.effects.push("key_budget_reached");
}
