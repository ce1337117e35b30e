import type { Actor } from "@/lib/audit";
import { operationName } from "@/lib/catalog/by-id";
import { listed, quoted, suggestName } from "@/lib/catalog/words";
import { toUnits, unitsToText } from "@/lib/kit/amounts";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatDate, formatNumber } from "@/lib/kit/format";
import { Prisma } from "@/lib/kit/generated/client";
import type { Instant } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { KeyRecord } from "./list-keys";

/** A limit that is left out stays as it is, and null removes it. */
export interface LimitFields {
  /** Credits per cycle, in each pool. */
  budget?: string | number | null;
  expiresAt?: Instant | null;
  /** The only operations that the key may call. */
  operations?: readonly string[] | null;
}

export type Limits = Partial<
  Pick<KeyRecord, "budget" | "expiresAt" | "operations" | "sellerBudget" | "sellerExpiresAt" | "sellerOperations">
>;

/** A limit that the seller sets is also stored as the seller's, since a member may tighten it but never loosen it. */
export function checkedLimits(account: LockedAccount, actor: Actor, fields: LimitFields, before?: KeyRecord): Limits {
  const budget = checkedBudget(account, fields.budget);
  const expiresAt = checkedExpiry(account, fields.expiresAt);
  const operations = checkedOperations(account, fields.operations, before);
  const limits = { budget, expiresAt, operations };
  if (actor.kind !== "member") {
    return { ...limits, sellerBudget: budget, sellerExpiresAt: expiresAt, sellerOperations: operations };
  }
  if (before) checkWithinSellerLimits(account, before, limits);
  return limits;
}

type ListColumn = string[] | typeof Prisma.DbNull | undefined;
type ListField = "operations" | "sellerOperations";

/** Prisma has a value of its own for an empty JSON column. */
export function limitColumns(limits: Limits): Omit<Limits, ListField> & Record<ListField, ListColumn> {
  const column = (list: string[] | null | undefined): ListColumn => (list === null ? Prisma.DbNull : list);
  return { ...limits, operations: column(limits.operations), sellerOperations: column(limits.sellerOperations) };
}

function checkWithinSellerLimits({ catalog }: LockedAccount, key: KeyRecord, limits: Limits): void {
  const { sellerBudget, sellerExpiresAt, sellerOperations } = key;
  const { budget, expiresAt, operations } = limits;
  if (sellerBudget !== null && budget !== undefined && (budget === null || Number(budget) > Number(sellerBudget))) {
    const message = `This key was given a budget of ${formatNumber(sellerBudget)}. You can lower it; to raise it, get in touch with us.`;
    throw new FareboxError("forbidden", message, { parameter: "budget" });
  }
  if (sellerExpiresAt !== null && expiresAt !== undefined && (expiresAt === null || expiresAt > sellerExpiresAt)) {
    const message = `This key was set to expire on ${formatDate(sellerExpiresAt, "UTC")} (UTC). You can end it sooner; to keep it longer, get in touch with us.`;
    throw new FareboxError("forbidden", message, { parameter: "expires" });
  }
  if (sellerOperations === null || operations === undefined) return;
  if (operations?.every((id) => sellerOperations.includes(id))) return;
  const names = sellerOperations.map((id) => operationName(catalog, id));
  const message = `This key was limited to ${names.length > 0 ? listed(names, "and") : "reading usage"}. To let it call more, get in touch with us.`;
  throw new FareboxError("forbidden", message, { parameter: "operations" });
}

function checkedBudget({ catalog }: LockedAccount, budget: LimitFields["budget"]): string | null | undefined {
  if (budget === undefined || budget === null) return budget;
  const decimals = Math.max(...[...catalog.pools.values()].map((pool) => pool.decimals));
  const units = toUnits(budget, decimals);
  if (units !== null) return unitsToText(units, decimals);
  const form = decimals === 0 ? "a whole number of credits" : `a number of credits with up to ${decimals} decimals`;
  throw invalidRequest("budget", `budget must be ${form}, 0 or more.`);
}

function checkedExpiry({ now }: LockedAccount, expiresAt: LimitFields["expiresAt"]): Date | null | undefined {
  if (expiresAt === undefined || expiresAt === null) return expiresAt;
  if (!(expiresAt > now)) throw invalidRequest("expires_at", "expires_at must be in the future.");
  return new Date(expiresAt);
}

/** A key may keep an operation that has left the catalog, so that a list which was read can be sent back. */
function checkedOperations(
  { catalog }: LockedAccount,
  given: LimitFields["operations"],
  before?: KeyRecord,
): string[] | null | undefined {
  if (given === undefined || given === null) return given;
  const operations = [...new Set(given)];
  const unknown = operations.find((id) => !catalog.operations.has(id) && !before?.operations?.includes(id));
  if (unknown === undefined) return operations;
  const fix = suggestName(unknown, catalog.operations.keys());
  throw invalidRequest("operations", `There is no operation ${quoted(unknown)}. ${fix}`);
}
