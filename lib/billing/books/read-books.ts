import type { Tx } from "@/lib/kit/database";
import type { Prisma } from "@/lib/kit/generated/client";
import { DAY_MS } from "@/lib/kit/time";
import type { AccountView } from "@/lib/ledger/types";
import type { Books, Checkout, MoneyEntry, Payment, PaymentColumns } from "./types";

/** A payment stays in the books this long after its period, which outlasts any retry or repeat of its invoice. */
const RECENT_PERIODS_MS = 100 * DAY_MS;

/** The payments that Stripe's invoices name, which are read however old they are. */
export interface Mentioned {
  paymentIds: readonly string[];
  invoiceIds: readonly string[];
}

/** An account may have any number of settled top-ups, so only the payments that still matter are read. */
export async function readBooks(db: Tx, account: AccountView, mentioned?: Mentioned): Promise<Books> {
  const accountId = account.id;
  const customer = await db.billingAccount.findUnique({ where: { accountId } });
  if (!customer) return { account, customer, subscription: null, checkouts: [], payments: [] };
  const subscription = await db.subscription.findUnique({ where: { accountId } });
  const checkouts = await db.checkout.findMany({
    where: { accountId, OR: [{ open: true }, { mode: "subscription", completed: true }] },
    orderBy: { createdAt: "asc" },
  });
  const payments = await readPayments(db, {
    where: {
      accountId,
      OR: [
        { status: { in: ["pending", "open"] } },
        { recheck: true },
        { stopsOverage: true },
        { periodEnd: { gte: new Date(account.now - RECENT_PERIODS_MS) } },
        { id: { in: [...(mentioned?.paymentIds ?? [])] } },
        { invoiceId: { in: [...(mentioned?.invoiceIds ?? [])] } },
      ],
    },
    orderBy: { position: "asc" },
  });
  return { account, customer, subscription, checkouts: checkouts as unknown as Checkout[], payments };
}

/** Payments with their money entries. */
export async function readPayments(
  db: Tx,
  query: Pick<Prisma.PaymentFindManyArgs, "where" | "orderBy" | "take">,
): Promise<Payment[]> {
  const rows = (await db.payment.findMany(query)) as unknown as PaymentColumns[];
  if (rows.length === 0) return [];
  const where = { paymentId: { in: rows.map(({ id }) => id) } };
  const payments = new Map(rows.map((row) => [row.id, { ...row, money: [] as MoneyEntry[] }]));
  for (const entry of await db.moneyEntry.findMany({ where, orderBy: { id: "asc" } })) {
    payments.get(entry.paymentId)?.money.push(entry as MoneyEntry);
  }
  return [...payments.values()];
}
