import type Stripe from "stripe";
import type { BillingAccount } from "@/lib/kit/generated/client";
import type { Session } from "./session";
import { idOf } from "./stripe/values";

type CardColumns = Pick<BillingAccount, "cardId" | "cardBrand" | "cardLast4" | "cardExpiry">;

export async function ensureCustomer(session: Session): Promise<string> {
  if (session.record.customerId) return session.record.customerId;
  const { accountId } = session;
  const account = await session.runtime.prisma.account.findUniqueOrThrow({ where: { id: accountId } });
  const customer = await session.stripe.customers.create({
    name: account.name,
    email: account.email ?? undefined,
    metadata: { farebox_account: accountId },
  });
  await session.note({ customerId: customer.id });
  return customer.id;
}

/** Checkout attaches a card without making it the one that invoices use. */
export async function makeDefaultCard(session: Session, cardId: string | null): Promise<void> {
  if (!cardId) return;
  const customerId = await ensureCustomer(session);
  await session.stripe.customers.update(customerId, { invoice_settings: { default_payment_method: cardId } });
}

/** With its default card. Null if the account has no customer yet. */
export async function readCustomer({
  stripe,
  record,
}: Session): Promise<Stripe.Customer | Stripe.DeletedCustomer | null> {
  const expand = ["invoice_settings.default_payment_method"];
  return record.customerId ? stripe.customers.retrieve(record.customerId, { expand }) : null;
}

/** Notes the card that pays for everything: the customer's default, else the subscription's own, else the last one. */
export async function syncCard(
  session: Session,
  customer: Stripe.Customer,
  live: Stripe.Subscription | null,
): Promise<void> {
  const { stripe, record } = session;
  let card = customer.invoice_settings.default_payment_method;
  const ownId = idOf(live?.default_payment_method);
  // An adopted customer may have a card only through a subscription, and still owe overage when that has ended.
  const otherId = ownId ?? record.cardId;
  if (!card && otherId) {
    const other = await stripe.paymentMethods.retrieve(otherId);
    if (idOf(other.customer) === customer.id) card = other;
  }
  const columns = cardColumns(card);
  const replaced = columns.cardId !== record.cardId;
  // A subscription's own card, even a legacy source, takes precedence at Stripe and would go on paying for renewals.
  if (replaced && live && (ownId || live.default_source) && columns.cardId && columns.cardId !== ownId) {
    await stripe.subscriptions.update(live.id, { default_payment_method: columns.cardId });
  }
  if (replaced) {
    // Unpaid invoices are due another try with the new card.
    const where = { accountId: session.accountId, status: "open", kind: { not: "upgrade" } };
    await session.runtime.prisma.payment.updateMany({ where, data: { attemptedAt: null } });
  }
  await session.note(columns);
  const hasCard = columns.cardId !== null;
  if (hasCard !== ((await session.view()).standing.controls.hasCard ?? false))
    await session.commit((account) => account.apply({ type: "configure", hasCard }));
}

export function cardColumns(method: Stripe.PaymentMethod | string | null): CardColumns {
  const card = typeof method === "object" ? method?.card : null;
  return {
    cardId: idOf(method),
    cardBrand: card?.brand ?? (typeof method === "object" ? method?.type : null) ?? null,
    cardLast4: card?.last4 ?? null,
    cardExpiry: card ? `${String(card.exp_month).padStart(2, "0")}/${card.exp_year}` : null,
  };
}
