import type { AccountRecord } from "@/lib/accounts";
import { negotiatedFields } from "@/lib/catalog/terms-end";
import type { Catalog } from "@/lib/catalog/types";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { BYTE_ORDER_MARK, csvLines } from "@/lib/usage/export-csv";
import { type AccountSearch, searchAccounts } from "./search-accounts";

const ACCOUNTS_AT_ONCE = 200;

/** Every account that a search finds, as CSV. It reads a page at a time, and only as the file is downloaded. */
export async function* accountsCsv(
  runtime: Runtime,
  search: Omit<AccountSearch, "cursor" | "limit">,
): AsyncGenerator<string> {
  const catalog = runtime.catalogs.current;
  const header = [
    "Id",
    "Name",
    "Email",
    "External id",
    "Status",
    "Made (UTC)",
    "Plan",
    "Negotiated terms",
    `Pays (${catalog.currency.toUpperCase()})`,
    "Every",
    ...[...catalog.pools.values()].flatMap(({ name }) =>
      ["allowance", "used", "left"].map((what) => `${name}: ${what}`),
    ),
    "Stripe customer",
  ];
  yield BYTE_ORDER_MARK + csvLines([header]);
  for (let cursor: string | null = ""; cursor !== null; ) {
    const page = await searchAccounts(runtime, { ...search, cursor, limit: ACCOUNTS_AT_ONCE });
    const where = { accountId: { in: page.accounts.map(({ id }) => id) } };
    const billed = await runtime.prisma.billingAccount.findMany({
      where,
      select: { accountId: true, customerId: true },
    });
    const customers = new Map(billed.map(({ accountId, customerId }) => [accountId, customerId]));
    const rows = page.accounts.map(async (account) => {
      const view = account.closedAt ? null : await runtime.ledger.read(account.id);
      return [...rowOf(catalog, account, view), customers.get(account.id)];
    });
    yield csvLines(await Promise.all(rows));
    cursor = page.nextCursor;
  }
}

function rowOf(catalog: Catalog, account: AccountRecord, view: AccountView | null): (string | null | undefined)[] {
  const { id, name, email, externalId, createdAt, suspended, closedAt } = account;
  const present = view?.standing.timeline.present;
  return [
    id,
    name,
    email,
    externalId,
    closedAt ? "closed" : suspended ? "suspended" : "open",
    createdAt.toISOString().slice(0, 19).replace("T", " "),
    present?.plan.base.id ?? account.plan,
    negotiatedFields(present?.overrides ?? {}).join(", "),
    present?.price && unitsToText(present.price.cents, currencyDecimals(catalog.currency)),
    present?.price?.interval,
    ...[...catalog.pools.values()].flatMap(({ id, decimals }) => {
      const balance = view?.balances.get(id);
      const text = (units: Units | null): string => (units === null ? "unlimited" : unitsToText(units, decimals));
      return balance ? [balance.allowance, balance.used, balance.remaining].map(text) : [null, null, null];
    }),
  ];
}
