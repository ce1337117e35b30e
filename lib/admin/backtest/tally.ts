import type { Tx } from "@/lib/kit/database";
import type { BacktestGap } from "@/lib/kit/generated/client";
import type { Entry } from "@/lib/ledger/types";
import type { Gap } from "./replay-call";
import type { Amounts, Weighing } from "./weigh-limit";

export interface Totals extends Amounts {
  calls: bigint;
}

export function noTotals(): Totals {
  return { calls: 0n, recorded: 0n, live: 0n, repriced: 0n };
}

export function slot<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

/** What one batch of accounts adds to a backtest. Its size depends on the catalog, and not on the number of calls. */
export class Tally {
  calls = 0n;
  readonly accounts: (Totals & Weighing & { accountId: string; pool: string })[] = [];
  readonly operations = new Map<string, Totals & { operation: string; pool: string }>();
  readonly gaps = new Map<string, Omit<BacktestGap, "backtestId" | "message"> & Pick<Gap, "message">>();

  ofOperation(operation: string, pool: string): Totals {
    return slot(this.operations, `${operation} ${pool}`, () => ({ operation, pool, ...noTotals() }));
  }

  addGap({ id, operation }: Entry, { kind, cause = "", message }: Gap): void {
    const first = { operation: operation ?? "", kind, cause, message, calls: 0n, exampleId: id };
    slot(this.gaps, `${operation} ${kind} ${cause}`, () => first).calls += 1n;
  }

  async store(tx: Tx, backtestId: string): Promise<void> {
    for (const { operation, pool, calls, ...amounts } of this.operations.values()) {
      const { recorded, live, repriced } = asText(amounts);
      await tx.backtestOperation.upsert({
        where: { backtestId_operation_pool: { backtestId, operation, pool } },
        create: { backtestId, operation, pool, calls, recorded, live, repriced },
        update: {
          calls: { increment: calls },
          recorded: { increment: recorded },
          live: { increment: live },
          repriced: { increment: repriced },
        },
      });
    }
    for (const gap of this.gaps.values()) {
      const { operation, kind, cause, calls } = gap;
      await tx.backtestGap.upsert({
        where: { backtestId_operation_kind_cause: { backtestId, operation, kind, cause } },
        create: { backtestId, ...gap },
        update: { calls: { increment: calls } },
      });
    }
    await tx.backtestAccount.createMany({
      data: this.accounts.map(({ accountId, pool, calls, passes, ...amounts }) => {
        return { backtestId, accountId, pool, calls, passes, ...asText(amounts) };
      }),
    });
  }
}

/** Prisma takes a numeric column's value as text. */
function asText<Name extends string>(amounts: Record<Name, bigint>): Record<Name, string> {
  return Object.fromEntries(Object.entries(amounts).map(([name, units]) => [name, `${units}`])) as Record<Name, string>;
}
