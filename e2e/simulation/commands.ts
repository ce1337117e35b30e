import type { Catalog } from "@/lib/catalog/types";
import type { Charged, Cost, Call as LedgerCall } from "@/lib/ledger/commands";
import type { Balance } from "@/lib/ledger/types";
import type { Call } from "./model/books";
import type { Subject } from "./subject";

// Between the model's plain numbers and the ledger's commands and answers.

export function callOf({ catalog, keyIds }: Subject, call: Call): LedgerCall {
  const operation = catalog.operations.get(call.operation) as NonNullable<ReturnType<Catalog["operations"]["get"]>>;
  return {
    catalogVersion: catalog.version,
    pool: operation.pool,
    operation,
    keyId: call.key && keyIds[call.key],
    units: BigInt(call.credits),
    sizes: { limit: call.credits },
    fingerprint: operation.duplicateWindowSeconds > 0 ? String(call.request).repeat(32) : undefined,
    maxUnits: call.max === null ? undefined : BigInt(call.max),
  };
}

export function costOf(credits: number, failed = false): Cost {
  return { units: BigInt(credits), failed, breakdown: { base: credits, variable: 0, description: "A call" } };
}

export function amount(units: bigint | null): number {
  return units === null ? Infinity : Number(units);
}

export function receiptOf({ entry }: Charged): object {
  return {
    charged: amount(entry.credits),
    allowance: amount(entry.fromAllowance),
    overage: amount(entry.fromOverage),
    unpaid: amount(entry.unpaid),
    remaining: amount(entry.remaining),
    version: entry.catalogVersion,
    ...(entry.detail.withheld && { withheld: entry.detail.withheld.code, price: entry.detail.withheld.units }),
  };
}

export function figuresOf({ plan, used, drawn, grants, held, owed, limit, remaining, resetsAt }: Balance): object {
  const amounts = Object.entries({ used, drawn, grants, held, owed, limit, remaining });
  return { plan, resetsAt, ...Object.fromEntries(amounts.map(([name, units]) => [name, amount(units)])) };
}
