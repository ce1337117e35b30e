import type Stripe from "stripe";
import { withAccount } from "@/lib/access/account-links";
import { type Actor, auditAccount } from "@/lib/audit";
import { FareboxError } from "@/lib/kit/errors";
import type { Prisma } from "@/lib/kit/generated/client";
import { HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { ensureCustomer } from "./apply/apply";
import { converge, throwFailure } from "./apply/converge";
import { type NewPayment, record } from "./books/record";
import type { Books, Checkout, PlanPurchase } from "./books/types";
import type { Lease } from "./lease";
import { stripeSettings } from "./stripe/client";
import { accountTags } from "./stripe-tags";

const CARD_ATTEMPTS_PER_HOUR = 10;
/** Opening a checkout tries no card, but it does use up some of the seller's requests to Stripe. */
const CHECKOUTS_PER_HOUR = 100;

interface Offer {
  mode: "subscription" | "payment" | "setup";
  /** Two requests that sell the same thing have the same name, and so share one open checkout. */
  name: string;
  /** What it is for, in the audit log's words. */
  description: string;
  /** Where the customer goes after paying or giving up, in place of the Billing page. */
  returnUrl?: string;
  params: Stripe.Checkout.SessionCreateParams;
  /** What a subscription's checkout buys. */
  purchase?: PlanPurchase;
  /** The payment is stored before the customer gets the address, so that no checkout can be paid unrecorded. */
  payment?: NewPayment;
}

export function billingPageUrl({ runtime, accountId }: Lease): string {
  return runtime.settings.url + withAccount("/dashboard/billing", accountId);
}

/**
 * Gives the address of a Checkout page, or of the page after it if an earlier checkout of the same mode turns out to have
 * just been completed. One of each mode is open at a time, so two tabs cannot both be paid.
 */
export async function openCheckout(lease: Lease, actor: Actor, books: Books, offer: Offer): Promise<string> {
  const { runtime, accountId } = lease;
  const { mode, name, purchase, payment, returnUrl = null } = offer;
  const done = returnUrl ?? `${billingPageUrl(lease)}&checkout=done`;
  // A payment that is known to be with the bank takes days, and the customer may need to buy more meanwhile.
  const awaitsCustomer = (each: Checkout): boolean =>
    each.open &&
    each.mode === mode &&
    !books.payments.some((paid) => paid.sessionId === each.sessionId && paid.processing);
  const earlier = books.checkouts.filter(awaitsCustomer).map(({ sessionId }) => sessionId);
  if (earlier.length > 0) {
    const differing = books.checkouts.filter((each) => each.offer !== name || each.returnUrl !== returnUrl);
    const others = { sessionId: { in: earlier.filter((id) => differing.some(({ sessionId }) => sessionId === id)) } };
    await runtime.prisma.checkout.updateMany({ where: others, data: { withdrawn: true } });
    const { checkouts } = await converge(lease);
    throwFailure(lease, ...earlier);
    const statuses = earlier.map((sessionId) => lease.atStripe.checkouts.get(sessionId)?.status);
    if (statuses.includes("paid") || statuses.includes("waiting")) return done;
    const same = checkouts.find(awaitsCustomer);
    if (same) return same.url;
  }

  await requireCardAttempt(lease);
  requireFewerThan(lease, CHECKOUTS_PER_HOUR, "checkouts", await checkoutTimes(lease));
  const { tax, taxIds, promotionCodes } = stripeSettings(runtime);
  const sale = {
    automatic_tax: { enabled: tax },
    tax_id_collection: { enabled: taxIds },
    allow_promotion_codes: promotionCodes,
    // Left on, these settings would charge in another currency, or keep the card from being used again.
    adaptive_pricing: { enabled: false },
    managed_payments: { enabled: false },
  };
  const { id: sessionId, url } = await lease.stripe.checkout.sessions.create({
    mode,
    customer: await ensureCustomer(lease, books),
    // A method that is saved must be a card, since top-ups need an answer within seconds.
    ...(mode === "payment" ? {} : { allowed_payment_method_types: ["card"] }),
    success_url: done,
    cancel_url: returnUrl ?? billingPageUrl(lease),
    metadata: accountTags(lease.installation, accountId),
    ...(mode === "setup" ? {} : sale),
    ...(tax ? { billing_address_collection: "required" } : {}),
    ...(tax || taxIds ? { customer_update: { address: "auto", name: "auto" } } : {}),
    ...offer.params,
  });
  if (!url) throw new Error(`Stripe gave no address for the checkout ${sessionId}`);
  await lease.commit(async (account) => {
    const row = { sessionId, accountId, mode, offer: name, url, returnUrl, createdAt: new Date(account.now) };
    await account.tx.checkout.createMany({
      data: { ...row, purchase: purchase as Prisma.InputJsonObject | undefined },
    });
    const customer = { checkAt: new Date(account.now + MINUTE_MS) };
    await record(account, { customer, newPayment: payment && { ...payment, sessionId } });
    const summary = `Opened a checkout for ${offer.description}`;
    await auditAccount(account, actor, { action: "payment.checkout_opened", summary });
  });
  return url;
}

/** Keeps the pages from being used to try out stolen cards. A checkout counts once a card has been entered in it. */
export async function requireCardAttempt(lease: Lease): Promise<void> {
  const upgrades = await lease.runtime.prisma.payment.findMany({ where: { ...inLastHour(lease), kind: "upgrade" } });
  const times = [...(await checkoutTimes(lease, true)), ...upgrades.map(({ createdAt }) => createdAt.getTime())];
  requireFewerThan(lease, CARD_ATTEMPTS_PER_HOUR, "payments by hand", times);
}

function inLastHour({ runtime, accountId }: Lease): { accountId: string; createdAt: { gt: Date; lte: Date } } {
  const now = runtime.clock.now();
  return { accountId, createdAt: { gt: new Date(now - HOUR_MS), lte: new Date(now) } };
}

async function checkoutTimes(lease: Lease, completed?: true): Promise<number[]> {
  const checkouts = await lease.runtime.prisma.checkout.findMany({ where: { ...inLastHour(lease), completed } });
  return checkouts.map(({ createdAt }) => createdAt.getTime());
}

function requireFewerThan({ runtime }: Lease, limit: number, what: string, times: number[]): void {
  const oldest = times.toSorted((a, b) => b - a)[limit - 1];
  if (oldest === undefined) return;
  const minutes = Math.ceil((oldest + HOUR_MS - runtime.clock.now()) / MINUTE_MS);
  const wait = minutes === 1 ? "a minute" : `${minutes} minutes`;
  const message = `An account can start ${limit} ${what} an hour. Try again in ${wait}.`;
  throw new FareboxError("rate_limited", message, { window: "hour", limit });
}
