import type { Money } from "./api-types.js";

interface PaymentNews {
  payment_id: string;
  /** As in `listPayments`, such as `subscription` or `top_up`. */
  kind: string;
  description: string;
  amount: Money;
  currency: string;
  invoice_url: string | null;
}

/** `amount` is before tax. */
interface InvoiceNews extends PaymentNews {
  invoice_number: string;
  purchase_order: string | null;
  due_at: string;
}

interface KeyNews {
  key_id: string;
  name: string;
  /** Enough of the key to recognise it. */
  hint: string;
}

interface PricedPlan {
  plan: string;
  interval: "month" | "year" | null;
  price: Money | null;
}

/** What each type of event has in `data`, beside `account`. */
export interface WebhookData {
  "account.created": { plan: string };
  "account.plan_changed": { from: string; to: string };
  "account.closed": Record<never, never>;
  "alert.raised": {
    alert_id: string;
    kind: string;
    pool: string | null;
    percent: number | null;
    key_id: string | null;
    key_name: string | null;
    title: string;
    message: string;
  };
  "top_up.granted": { grant_id: string; pool: string; credits: string; expires_at: string | null };
  /** `amount` includes `tax`. */
  "payment.succeeded": PaymentNews & { tax: Money };
  /** `amount` is before tax. An `open` payment can still be paid. */
  "payment.failed": PaymentNews & { status: "open" | "failed"; failure: string };
  /** `amount` is this one refund, and includes `tax`. */
  "payment.refunded": PaymentNews & { tax: Money };
  "invoice.issued": InvoiceNews;
  "invoice.overdue": InvoiceNews;
  "invoice.voided": InvoiceNews;
  "subscription.updated": PricedPlan & {
    status: "active" | "ended";
    currency: string;
    pending_change: (PricedPlan & { kind: string; at: string }) | null;
    /** When the plan ends unless more is paid. */
    ends_at: string | null;
  };
  "trial.started": { plan: string; ends_at: string };
  "trial.extended": { plan: string; ends_at: string };
  "trial.ended": { plan: string; reason: "expired" | "subscribed" | "plan_changed" | "closed" };
  "key.created": KeyNews & { expires_at: string | null };
  "key.ended": KeyNews & { reason: "revoked" | "expired"; replaced_by: string | null };
}

interface Envelope<Type, Data> {
  id: string;
  type: Type;
  timestamp: string;
  data: Data;
}

type AboutAccount = { account: { id: string; external_id: string | null; name: string } };

/** The body of a webhook. Check `type`, and `data` has that event's fields. */
export type WebhookEvent =
  | { [Type in keyof WebhookData]: Envelope<Type, AboutAccount & WebhookData[Type]> }[keyof WebhookData]
  | Envelope<"webhook.test", Record<never, never>>;
