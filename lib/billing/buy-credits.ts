import type { Actor } from "@/lib/audit";
import { invalidRequest } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { readFacts } from "./apply/converge";
import { withLease } from "./lease";
import { billingPageUrl, openCheckout } from "./open-checkout";
import { toStripeAmount } from "./stripe/values";
import { accountTags, paymentTags } from "./stripe-tags";
import { fingerprint } from "./timeline/fingerprint";
import { describePurchase, quotePack, quoteTopUp, requireActive, requireShownPrice } from "./top-up-terms";

/** So many `blocks` of one of the catalog's block sizes, or one `pack`. */
export type Purchase = Order & ({ pool: string; block: number; blocks?: number } | { pack: string });

interface Order {
  accountId: string;
  /** An id from the form, so that sending the form again after its payment buys nothing more. */
  requestId: string;
  /** The total as the customer saw it. */
  shownCents?: bigint;
  /** Where Checkout leads afterwards, in place of the Billing page. */
  returnUrl?: string;
}

/** Gives the address to send the customer to. The credits are granted when the payment has succeeded. */
export function buyCredits(runtime: Runtime, actor: Actor, purchase: Purchase): Promise<{ url: string }> {
  const { accountId, requestId, returnUrl } = purchase;
  return withLease(runtime, accountId, async (lease) => {
    if (!/^[\w-]{1,64}$/.test(requestId)) throw invalidRequest("requestId", "Reload the page and try again.");
    const facts = await readFacts(lease);
    const { account } = facts;
    requireActive(account);
    const { currency } = account.catalog;
    const { pool, units, cents, pack } =
      "pack" in purchase
        ? quotePack(account, purchase.pack)
        : quoteTopUp(account, purchase.pool, purchase.block, purchase.blocks);
    requireShownPrice(cents, purchase.shownCents, currency);
    const paid = { accountId, OR: [{ status: "paid" }, { processing: true }], cause: { startsWith: `${requestId}:` } };
    if (await runtime.prisma.payment.count({ where: paid }))
      return { url: returnUrl ?? `${billingPageUrl(lease)}&checkout=done` };

    const id = newId("pay");
    const sold = pack && { id: pack.id, name: pack.name, expire: pack.expire };
    const description = describePurchase(account.catalog, pool.id, units, sold);
    const bought = { description, cents, pool: pool.id, units, pack: sold };
    const payment = { id, kind: "top_up" as const, cause: `${requestId}:${id}`, ...bought };
    const metadata = { ...accountTags(lease.installation, accountId), ...paymentTags(id, payment) };
    const price = { currency, unit_amount: toStripeAmount(cents, currency), product_data: { name: description } };
    const url = await openCheckout(lease, actor, facts, {
      mode: "payment",
      name: `${pool.id}:${units}:${cents}${sold ? `:${fingerprint(sold)}` : ""}`,
      description,
      returnUrl,
      payment,
      params: {
        line_items: [{ quantity: 1, price_data: { ...price, tax_behavior: "exclusive" } }],
        payment_intent_data: { metadata },
        // Asking to save every method would hide those that cannot be saved.
        payment_method_options: { card: { setup_future_usage: "off_session" } },
        invoice_creation: { enabled: true, invoice_data: { metadata } },
      },
    });
    return { url };
  });
}
