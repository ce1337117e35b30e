import { Refusal } from "./world";

/** The permission of a restricted key that each kind of path needs. */
const PERMISSIONS = {
  account: "accounts_kyc_basic",
  billing_portal: "customer_portal",
  "checkout/sessions": "checkout_session",
  credit_notes: "credit_note",
  customers: "customer",
  disputes: "dispute",
  events: "event",
  invoices: "invoice",
  payment_intents: "payment_intent",
  payment_methods: "payment_method",
  prices: "plan",
  products: "product",
  refunds: "charge",
  subscriptions: "subscription",
  tax_ids: "customer",
  test_helpers: "billing_clock",
} as const;

export type Resource = keyof typeof PERMISSIONS;

/** What a key may not do. A key that may not read a resource may not write it either. */
export type Denials = Map<Resource, "read" | "write">;

export function permissionRefusal(
  denials: Denials,
  { method, path }: { method: string; path: string },
  { secretKey, accountId }: { secretKey: string; accountId: string },
): Refusal | null {
  const access = method === "GET" ? "read" : "write";
  for (const [resource, denied] of denials) {
    if (!path.replace("/invoiceitems", "/invoices").startsWith(`/v1/${resource}`)) continue;
    if (denied === "write" && access === "read") continue;
    const shown = `${secretKey.slice(0, 8)}****${secretKey.slice(-4)}`;
    return new Refusal(
      403,
      `The provided key '${shown}' does not have the required permissions for this endpoint on account '${accountId}'. ` +
        `Having the 'rak_${PERMISSIONS[resource]}_${access}' permission would allow this request to continue.`,
    );
  }
  return null;
}
