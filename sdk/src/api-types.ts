// Written by `npm run sdk:types` from the seller API's schemas.

export type Account = {
  id: string;
  name: string;
  email: string | null;
  external_id: string | null;
  plan: string;
  /** The catalog version whose terms the account keeps. */
  plan_version: number;
  overrides: Record<string, unknown>;
  /** Null unless the account is on a trial. */
  trial_ends_at: string | null;
  suspended: boolean;
  overage_without_card: boolean;
  stripe_customer: string | null;
  /** Its subscription, or its last. */
  stripe_subscription: string | null;
  created_at: string;
  closed_at: string | null;
};

export type NewAccount = {
  name: string;
  plan: string;
  /** Becomes the account's owner, and can sign in to the portal. */
  email?: string | null;
  /** Your own id for the customer. No two accounts share one. */
  external_id?: string | null;
  /** Monthly cycles count from this day. Now unless given. */
  created_at?: string | null;
  /** Replaces whole fields of the plan for this account, written as in the catalog: `price`, `yearly_price`, `api_access`, `allowance`, `rollover`, `top_up_rate`, `overage`, `rate_limits`, `credit_rate_limits`, `concurrency`, `input_caps`. With `until`, a time, they end then, and a negotiated price ends at the first renewal from then on. */
  overrides?: Record<string, unknown> | null;
  /** With payments on, lets the account draw overage though it has no saved card. */
  overage_without_card?: boolean | null;
  /** Gives or withholds the catalog's sign-up credits, which a mailbox gets only once. Unless you say, an account gets them if it is on the sign-up plan, has an address, and brings no `used`. */
  signup_credits?: boolean | null;
  /** They join at once, and get no mail. */
  members?:
    | (
        | string
        | {
            email: string;
            role?: "owner" | "member" | null;
          }
      )[]
    | null;
  /** Per pool, the credits used so far in this cycle. */
  used?: Record<string, number | string> | null;
  stripe_customer?: string | null;
  /** It is adopted with no new charge, and renews as it would have. */
  stripe_subscription?: string | null;
  /** Keys that the customer already has, each with `key` or `sha256`. */
  keys?: CreateKeyBody[] | null;
  /** Credits that the customer already has. */
  grants?: CreateGrantBody[] | null;
};

export type Member = {
  email: string;
  role: "owner" | "member";
};

export type ImportResult = {
  changes: ImportChange[];
};

export type ImportChange = {
  field:
    | "stripe_customer"
    | "stripe_subscription"
    | "plan"
    | "external_id"
    | "name"
    | "email"
    | "keys"
    | "used"
    | "credits";
  pool?: string;
  from: string | null;
  to: string;
  /** False where the account stays as it is. */
  applied: boolean;
  /** Why `update` would not apply it either, or what else to know of it. */
  note?: string;
};

export type StripeSubscription = {
  id: string;
  /** As Stripe has it. */
  status: string;
  /** Only one that is running can be adopted. */
  running: boolean;
  /** The id of its price. */
  price: string;
  /** The plan that the price means, if the catalog says. */
  plan: string | null;
};

export type Key = {
  id: string;
  /** Only when it is first made. A hash is stored, so a replay lacks it. */
  key?: string;
  account: string;
  name: string;
  /** Enough of the key to recognise it. */
  hint: string;
  status: "active" | "expired" | "revoked";
  budget: number | null;
  /** Null where the key may call every operation. */
  operations: string[] | null;
  created_at: string;
  expires_at: string | null;
  /** The key that this one was rolled into. */
  replaced_by: string | null;
};

export type KeyChange = {
  id: string;
  at: string;
  action: "created" | "changed" | "rolled" | "revoked";
  key_id: string;
  key_name: string;
  key_hint: string;
  actor_kind: "member" | "admin" | "service_key";
  /** An address, or a service key's name. Closing an account erases members'. */
  actor: string | null;
  /** The fields that changed. For a new key, the limits that it was made with. */
  changes: {
    name?: {
      from: string | null;
      to: string | null;
    };
    budget?: {
      from: number | null;
      to: number | null;
    };
    expires_at?: {
      from: string | null;
      to: string | null;
    };
    operations?: {
      from: string[] | null;
      to: string[] | null;
    };
  };
};

export type Charge = {
  /** Its entry in the ledger. */
  id: string;
  charged: number;
  /** Null where unlimited. */
  remaining: number | null;
  pool: string;
  breakdown: Breakdown;
};

/** The arithmetic of a price: (base + variable + rates) × multiplier, rounded up. */
export type Breakdown = {
  base: number;
  variable: number;
  /** A line for each column, where the price has a rate card. */
  rates?: {
    name: string;
    quantity: number;
    rate: string;
    per: number;
    /** quantity × rate ÷ per, before any rounding. */
    credits: string;
  }[];
  multiplier?: string;
  description: string;
};

export type Receipt = {
  id: string;
  kind:
    | "charge"
    | "reversal"
    | "opening"
    | "grant"
    | "rollover"
    | "take_back"
    | "freeze"
    | "unfreeze"
    | "debt_payment"
    | "debt_forgiven";
  created_at: string;
  /** When the work was done, where a batch said so. */
  occurred_at?: string;
  /** Charged or granted. Negative for a reversal or take-back. */
  credits: number;
  pool: string;
  /** The balance after it. Null where unlimited. */
  remaining: number | null;
  /** Where the credits came from. */
  drawn: {
    allowance: number;
    grants: number;
    overage: number;
  };
  unpaid: number;
  /** How it changed what the account owes. Negative for a payment. */
  debt: number;
  /** The charge whose debt it pays. */
  pays: string | null;
  /** Null unless it is a charge. */
  outcome: "served" | "failed" | "duplicate" | null;
  operation: string | null;
  /** Such as `GET /v1/search`, for a call through the gateway. */
  route: string | null;
  /** The upstream's HTTP status. */
  status: number | null;
  key_id: string | null;
  catalog_version: number;
  /** The priced inputs, or null. */
  inputs: unknown;
  outputs: Record<string, number> | null;
  /** What was sent for the operation's `show` parameters. */
  shown: Record<string, string> | null;
  /** How long the call took, where that is known. */
  duration_ms: number | null;
  breakdown: Breakdown | null;
  reason: string | null;
  /** The hold that it captured. */
  hold: string | null;
  /** The charge that it reverses. */
  reverses: string | null;
  /** On a reversal: what became of the charge's credits. */
  returned?: {
    /** Back in the allowance or in grants. */
    credits: number;
    /** These cannot go back, since their cycle or grant has ended. */
    ended: number;
    /** Of the ended ones, those given again as a gift. */
    regranted: number;
    /** Overage that will not be invoiced. */
    overage_dropped: number;
    /** Invoiced overage whose money is given back. */
    overage_refunded: number;
  };
  /** The bulk reversal that made it. */
  reversal?: string;
  /** In the credit history: how many of that reversal's charges this line sums. */
  charges?: number;
  /** In receipts and lists of requests: whether the charge was reversed since. */
  reversed?: boolean;
  account: string;
  /** The same as `credits`. */
  charged: number;
  /** The entry that reversed it. */
  reversed_by: Entry | null;
};

/** One line of the ledger. It never changes. */
export type Entry = {
  id: string;
  kind:
    | "charge"
    | "reversal"
    | "opening"
    | "grant"
    | "rollover"
    | "take_back"
    | "freeze"
    | "unfreeze"
    | "debt_payment"
    | "debt_forgiven";
  created_at: string;
  /** When the work was done, where a batch said so. */
  occurred_at?: string;
  /** Charged or granted. Negative for a reversal or take-back. */
  credits: number;
  pool: string;
  /** The balance after it. Null where unlimited. */
  remaining: number | null;
  /** Where the credits came from. */
  drawn: {
    allowance: number;
    grants: number;
    overage: number;
  };
  unpaid: number;
  /** How it changed what the account owes. Negative for a payment. */
  debt: number;
  /** The charge whose debt it pays. */
  pays: string | null;
  /** Null unless it is a charge. */
  outcome: "served" | "failed" | "duplicate" | null;
  operation: string | null;
  /** Such as `GET /v1/search`, for a call through the gateway. */
  route: string | null;
  /** The upstream's HTTP status. */
  status: number | null;
  key_id: string | null;
  catalog_version: number;
  /** The priced inputs, or null. */
  inputs: unknown;
  outputs: Record<string, number> | null;
  /** What was sent for the operation's `show` parameters. */
  shown: Record<string, string> | null;
  /** How long the call took, where that is known. */
  duration_ms: number | null;
  breakdown: Breakdown | null;
  reason: string | null;
  /** The hold that it captured. */
  hold: string | null;
  /** The charge that it reverses. */
  reverses: string | null;
  /** On a reversal: what became of the charge's credits. */
  returned?: {
    /** Back in the allowance or in grants. */
    credits: number;
    /** These cannot go back, since their cycle or grant has ended. */
    ended: number;
    /** Of the ended ones, those given again as a gift. */
    regranted: number;
    /** Overage that will not be invoiced. */
    overage_dropped: number;
    /** Invoiced overage whose money is given back. */
    overage_refunded: number;
  };
  /** The bulk reversal that made it. */
  reversal?: string;
  /** In the credit history: how many of that reversal's charges this line sums. */
  charges?: number;
  /** In receipts and lists of requests: whether the charge was reversed since. */
  reversed?: boolean;
};

export type BatchResults = {
  results: BatchResult[];
};

/** A charge, or the error that refused it. */
export type BatchResult =
  | BatchCharge
  | {
      error:
        | "invalid_api_key"
        | "invalid_service_key"
        | "unknown_route"
        | "not_found"
        | "too_large"
        | "account_suspended"
        | "plan_has_no_api_access"
        | "operation_not_in_plan"
        | "key_not_allowed"
        | "forbidden"
        | "scope_missing"
        | "invalid_request"
        | "invalid_catalog"
        | "input_cap_exceeded"
        | "rate_limited"
        | "too_many_in_flight"
        | "over_max_credits"
        | "key_budget_exceeded"
        | "insufficient_credits"
        | "payment_failed"
        | "idempotency_conflict"
        | "hold_ended"
        | "conflict"
        | "limit_reached"
        | "upstream_error"
        | "upstream_timeout"
        | "loop_detected"
        | "unavailable"
        | "internal_error";
      /** What is wrong and what to do. */
      message: string;
      /** The field, input or header at fault. */
      parameter?: string;
      /** The scope that the service key lacks. */
      scope?: string;
      /** The size, cap or rate that was passed. */
      limit?: number;
      window?: "second" | "minute" | "hour" | "day";
      /** The most that the call could cost. */
      required?: number;
      /** An input, and the largest value that would be let in. */
      fits?: Record<string, number>;
      remaining?: number | null;
      resets_at?: string | null;
      /** Why auto top-up did not cover the call. */
      reason?: string | null;
      /** Every mistake in a catalog. */
      mistakes?: {
        line: number;
        column: number;
        path: string;
        message: string;
      }[];
      /** The HTTP status that this charge alone would have had. */
      status: number;
    }
  | {
      error: "Monthly credit limit exceeded";
      limit: number;
      used: number;
      resets_at: string | null;
      /** Only while some credits remain. */
      required?: number;
      /** An input, and the largest value that would be let in. */
      fits?: Record<string, number>;
      /** The HTTP status that this charge alone would have had. */
      status: number;
    };

export type BatchCharge = {
  /** Its entry in the ledger. */
  id: string;
  charged: number;
  /** Null where unlimited. */
  remaining: number | null;
  pool: string;
  breakdown: Breakdown;
  status: 201;
  /** After the fact: the part of the price that did not fit, and is owed. */
  unpaid?: number;
  /** This id was charged before, and this is its first result. */
  replayed?: true;
};

export type BatchItem = {
  /** This charge's idempotency key, in whichever batch it comes. */
  id: string;
  /** The account's id, or `external:YOUR_ID`. Rate limits and `api_access` do not apply. */
  account?: string | null;
  /** In place of `account`, a customer's key. Every check of the gateway applies. */
  api_key?: string | null;
  /** An operation of the catalog. */
  operation?: string | null;
  /** The operation's inputs by name, or with `each`, an array of them. Its `show` parameters go here too. */
  inputs?: Record<string, unknown> | unknown[] | null;
  /** In place of `operation`, an exact amount. */
  credits?: number | string | null;
  /** With `credits`. The catalog's first pool unless given. */
  pool?: string | null;
  /** What the receipt says, in place of its own words. */
  description?: string | null;
  /** The operation's outputs by name. */
  outputs?: Record<string, unknown> | null;
  /** How long the call took, for its receipt. */
  duration_ms?: number | null;
  /** When the work was done, up to 34 days ago. It is shown on the receipt. */
  occurred_at?: string | null;
  /** For this item, in place of the batch's. */
  after_the_fact?: boolean | null;
};

export type ReversalPreview = {
  accounts: number;
  charges: number;
  /** What those charges cost, by pool. */
  credits: Record<string, number>;
};

/** A bulk reversal. Its counts are of what it has reversed so far. */
export type Reversal = {
  id: string;
  status: "running" | "done";
  accounts: number;
  charges: number;
  /** What those charges cost, by pool. */
  credits: Record<string, number>;
  from: string;
  to: string;
  reason: string;
  account: string | null;
  key_id: string | null;
  operation: string | null;
  regrant: boolean;
  created_at: string;
};

export type Hold = {
  id: string;
  held: number;
  /** Null where unlimited. */
  remaining: number | null;
  pool: string;
  expires_at: string;
};

export type Capture = {
  /** Its entry in the ledger. */
  id: string;
  charged: number;
  /** Null where unlimited. */
  remaining: number | null;
  pool: string;
  breakdown: Breakdown;
  /** What was asked above the hold and did not fit. The account owes it. */
  unpaid: number;
};

export type Release = {
  id: string;
  released: number;
  /** Null where unlimited. */
  remaining: number | null;
  pool: string;
};

export type Grant = {
  id: string;
  credits: number;
  pool: string;
  reason: string;
  /** The account's balance with the grant. Null where unlimited. */
  remaining: number | null;
  created_at: string;
  expires_at: string | null;
};

export type PortalSession = {
  url: string;
  /** The end of the link. */
  expires_at: string;
};

export type EndedSessions = {
  /** The number of sessions and links. */
  ended: number;
};

export type UsageToken = {
  token: string;
  expires_at: string;
};

export type Billing = {
  /** False without Stripe's keys. Nothing can be bought then. */
  payments_on: boolean;
  plan: string;
  currency: string;
  /** Stripe adds tax to these amounts. */
  tax_added: boolean;
  subscription: Subscription | null;
  card: {
    brand: string;
    last4: string | null;
    expiry: string | null;
  } | null;
  /** The terms of an account that is billed by invoice. */
  invoicing: {
    days_until_due: number;
    grace_days: number;
    purchase_order: string | null;
  } | null;
  /** What choosing each plan would do, by the month and by the year. */
  offers: Quote[];
  /** The blocks of credits that the plan sells. */
  top_ups: {
    pool: string;
    credits: number;
    price: Money;
  }[];
  /** The packs that the plan may buy. */
  packs: {
    id: string;
    name: string;
    pool: string;
    credits: number;
    price: Money;
    /** When its credits would expire if it were bought now. */
    expires_at: string | null;
  }[];
  /** Null unless the account is on a trial. */
  trial_ends_at: string | null;
  /** Null while it is off. */
  auto_top_up: {
    status: "on" | "paused" | "stopped";
    /** Why it buys nothing, in words for the customer. */
    reason: string | null;
    cap: Money;
    /** Of the cap, in this cycle. */
    spent: Money;
    pools: {
      pool: string;
      block: number;
      /** Only where each block is a pack. */
      pack?: string;
      threshold: number | null;
    }[];
  } | null;
  /** Invoices that await the customer. */
  unpaid: Payment[];
};

export type Subscription = {
  stripe_subscription: string;
  plan: string;
  interval: "month" | "year";
  /** What the present period is paid at. */
  price: Money;
  paid_through: string;
  /** Null until `paid_through` has passed. */
  renewal: "collecting" | "failed" | null;
  /** It will not renew. */
  cancelled: boolean;
  /** When the plan ends unless more is paid. */
  ends_at: string | null;
  /** The `upgrade`, `downgrade`, `interval` or `cancellation` that the customer has asked for. */
  pending_change: {
    kind: string;
    plan: string;
    interval: "month" | "year" | null;
    at: string;
  } | null;
  next_bill: Bill | null;
};

/** An amount as decimal text, such as "100.00". */
export type Money = string;

export type Bill = {
  at: string;
  plan: string;
  interval: "month" | "year";
  price: Money;
};

/** What a change of plan costs and does. Amounts are before tax. */
export type Quote = {
  /** Send this back to confirm. It changes with any amount, date or term. */
  quote: string;
  /** `subscribe`, `upgrade`, `upgrade_later`, `downgrade`, `interval`, `cancel`, `keep`, `free`, or `current` for no change. */
  kind: string;
  /** Why the change cannot be made now, in words for the customer. */
  blocked: string | null;
  plan: string;
  plan_name: string;
  interval: "month" | "year" | null;
  /** What each renewal will bill. Null where nothing is billed. */
  price: Money | null;
  currency: string;
  /** Null means now, or once paid for. */
  starts_at: string | null;
  /** What the plan itself costs now. */
  due_now: Money;
  /** What the card is charged, with overage that falls due and the balance at Stripe. */
  charged_now: Money;
  next_bill: Bill | null;
  /** Each pool when the change begins. Null is unlimited. */
  pools: {
    pool: string;
    allowance: number | null;
    credits_remaining: number | null;
  }[];
  effects: {
    api_access_ends: boolean;
    negotiated_terms_end: boolean;
    drops_pending_change: boolean;
    /** The new plan sells its credits dearer, or not at all. */
    auto_top_up_stops: boolean;
  };
};

export type Payment = {
  id: string;
  /** Such as `subscription`, `upgrade`, `top_up`, `auto_top_up`, `overage`, `prepaid` or `elsewhere`. */
  kind: string;
  /** `open` awaits the customer, and `external` is for you to bill, since payments were off. */
  status: "pending" | "open" | "paid" | "failed" | "abandoned" | "external";
  description: string;
  /** The price, before tax. */
  amount: Money;
  tax: Money;
  /** What was collected, with tax. */
  paid: Money;
  refunded: Money;
  currency: string;
  dispute: "open" | "won" | "lost" | null;
  /** Why it was not paid, in words for the customer. */
  failure: string | null;
  invoice_number: string | null;
  /** Stripe's page for the invoice, where an open one is paid. */
  invoice_url: string | null;
  /** When a sent invoice is due. It is `failed` once it is voided. */
  due_at: string | null;
  /** An open invoice that you no longer expect to be paid. */
  written_off: boolean;
  purchase_order: string | null;
  /** Yours, for money paid elsewhere. */
  reference: string | null;
  /** The grant of the credits that it bought, once they have arrived. */
  grant: string | null;
  created_at: string;
  paid_at: string | null;
};

export type Checkout = {
  url: string;
};

export type SubscriptionChange = {
  /** A `pending` upgrade begins once its payment arrives. For `action_required`, send the customer to `url`. */
  outcome: "changed" | "scheduled" | "pending" | "action_required";
  /** When a `scheduled` change begins. */
  starts_at: string | null;
  /** Where the customer confirms the payment with their bank. */
  url: string | null;
  subscription: Subscription | null;
};

/** One pool of an account, now. */
export type Usage = {
  /** What the current window was charged. */
  credits_used: number;
  /** The allowance, plus grant credits that were spent in the window or are live. Null where unlimited. */
  credit_limit: number | null;
  /** Less open holds, and without overage. Null where unlimited. */
  credits_remaining: number | null;
  credits_held: number;
  /** Only while calls that were served still owe credits. New credits pay this first. */
  credits_owed?: number;
  /** On a rolling plan, when credits next come back. */
  resets_at: string | null;
  pool: string;
  plan: string;
  /** Only during a trial. */
  trial_ends_at?: string;
  /** Only on a plan with overage. `max` is null where it has no ceiling. `blocked` is true while an invoice is unpaid, or a saved card is needed. */
  overage?: {
    used: number;
    max: number | null;
    rate: string;
    blocked: boolean;
  };
  /** Only on a plan with rollover. */
  rollover?: {
    max: number;
  };
  /** Only where the pool has rate limits in credits. */
  credit_rate_limits?: {
    second?: number;
    minute?: number;
    day?: number;
  };
  /** Only on a plan that limits calls in flight. */
  concurrency?: number;
};

export type DayList = {
  data: Day[];
  /** Always null. */
  next_cursor: string | null;
  /** What an account that moved in during these days had used before. It is in no day. */
  opening_balance?: number;
};

/** Credits are net of reversals. Failed and duplicate calls are among `calls`. */
export type Day = {
  date: string;
  pool: string;
  credits: number;
  calls: number;
  failed: number;
  duplicates: number;
  /** With `by`. Charges that have no operation or key are under null. */
  groups?: {
    id: string | null;
    credits: number;
    calls: number;
    failed: number;
    duplicates: number;
  }[];
};

/** The calls of one minute with the same key, operation and code. */
export type Refusal = {
  /** The start of the minute. */
  at: string;
  key_id: string | null;
  /** Null for an unknown route, or a charge of plain credits. */
  operation: string | null;
  /** The `error` that the calls were answered with. */
  code: string;
  calls: number;
  /** What the last of them was told. */
  message: string;
};

export type Alert = {
  id: string;
  kind:
    | "threshold"
    | "credits_low"
    | "calls_refused"
    | "top_up_bought"
    | "top_up_failed"
    | "spending_cap_reached"
    | "auto_top_up_paused"
    | "billing_problem"
    | "trial_ending"
    | "trial_ended"
    | "key_budget_reached"
    | "spike";
  pool: string | null;
  /** For a threshold: the share of the allowance. */
  percent: number | null;
  /** For a spent budget or a spike: the key behind it. */
  key_id: string | null;
  key_name: string | null;
  created_at: string;
  dismissed_at: string | null;
};

/** One pool in one period: opening + added − used − taken_back − expired = closing. */
export type Statement = {
  id: string;
  pool: string;
  from: string;
  /** Not included. For the present period it lies in the future. */
  to: string;
  /** The plan at the period's end. */
  plan_name: string;
  /** The allowance is unlimited, so what it added is what was used of it. */
  unlimited: boolean;
  opening: number;
  added: number;
  /** On a rolling plan, `allowance` is what came back. */
  added_by: {
    allowance: number;
    bought: number;
    gifted: number;
    overage: number;
  };
  charged: number;
  /** The period's charges that were reversed, then or later. */
  given_back: number;
  /** `charged` less `given_back`. */
  used: number;
  taken_back: number;
  expired: number;
  closing: number;
  /** An imported account's opening balance has the id `earlier usage`. */
  by_operation: {
    id: string | null;
    credits: number;
    calls: number;
  }[];
  /** An imported account's opening balance has the id `earlier usage`. */
  by_key: {
    id: string | null;
    credits: number;
    calls: number;
  }[];
  /** Those that are for no single pool are on the first pool's statement. */
  payments: {
    id: string;
    kind: "plan" | "credits" | "overage";
    description: string;
    /** Such as "100.00". Once paid, it has tax in it and refunds taken off. */
    amount: string;
    currency: string;
    /** Null while it is owed. */
    paid_at: string | null;
    invoice_number: string | null;
  }[];
};

/** Amounts are decimal text, such as "120.00". deferred_closing − unbilled_closing = deferred_opening − unbilled_opening + billed − refunded − earned.total. */
export type Revenue = {
  month: string;
  from: string;
  /** Not included. */
  to: string;
  /** The month has ended, so its figures never change. */
  closed: boolean;
  currency: string;
  /** What had been billed and not yet earned when the month began. */
  deferred_opening: string;
  /** Overage that had been earned and not yet invoiced when the month began. */
  unbilled_opening: string;
  /** Payments taken and invoices issued, after discounts. An invoice counts once, when it is issued. */
  billed: string;
  /** Refunds, credit notes, lost disputes and written-off invoices. */
  refunded: string;
  earned: {
    /** The month's revenue: subscriptions, credits used, credits expired and overage together. */
    total: string;
    /** The month's share of each paid period. An upgrade is spread over the rest of its period. */
    subscriptions: string;
    /** Bought credits that were drawn, each at the price that was paid for it. */
    credits_used: string;
    /** Bought credits that expired, were taken back with no refund, or were left in a closed account. */
    credits_expired: string;
    /** Overage that was drawn, at its rate, whether or not it has been invoiced. */
    overage: string;
  };
  /** What has been billed and not yet earned, which is still owed to customers in time or credits. */
  deferred_closing: string;
  /** Overage that has been earned and not yet invoiced. */
  unbilled_closing: string;
  /** Money in less money out, with its tax and before Stripe's fees. */
  cash: string;
  /** The tax in payments, less the tax in refunds and credit notes. */
  tax: string;
  /** Invoices that are still open. */
  receivable_closing: string;
  /** Monthly recurring revenue. */
  recurring: {
    /** The monthly price of all subscriptions when the month began. */
    opening: string;
    /** Recurring revenue from accounts that had none when the month began. */
    new: string;
    /** The rise in recurring revenue from accounts that pay more than they did. */
    expansion: string;
    /** The fall in recurring revenue from accounts that pay less than they did. */
    contraction: string;
    /** The recurring revenue of accounts whose subscription has ended. */
    churn: string;
    /** The monthly price of all subscriptions, before discounts. A yearly price counts a twelfth. */
    closing: string;
  };
};

export type AccountRevenue = {
  account: string;
  account_name: string;
  external_id: string | null;
  month: string;
  from: string;
  /** Not included. */
  to: string;
  /** The month has ended, so its figures never change. */
  closed: boolean;
  currency: string;
  /** What had been billed and not yet earned when the month began. */
  deferred_opening: string;
  /** Overage that had been earned and not yet invoiced when the month began. */
  unbilled_opening: string;
  /** Payments taken and invoices issued, after discounts. An invoice counts once, when it is issued. */
  billed: string;
  /** Refunds, credit notes, lost disputes and written-off invoices. */
  refunded: string;
  earned: {
    /** The month's revenue: subscriptions, credits used, credits expired and overage together. */
    total: string;
    /** The month's share of each paid period. An upgrade is spread over the rest of its period. */
    subscriptions: string;
    /** Bought credits that were drawn, each at the price that was paid for it. */
    credits_used: string;
    /** Bought credits that expired, were taken back with no refund, or were left in a closed account. */
    credits_expired: string;
    /** Overage that was drawn, at its rate, whether or not it has been invoiced. */
    overage: string;
  };
  /** What has been billed and not yet earned, which is still owed to customers in time or credits. */
  deferred_closing: string;
  /** Overage that has been earned and not yet invoiced. */
  unbilled_closing: string;
  /** Money in less money out, with its tax and before Stripe's fees. */
  cash: string;
  /** The tax in payments, less the tax in refunds and credit notes. */
  tax: string;
  /** Invoices that are still open. */
  receivable_closing: string;
  /** Monthly recurring revenue. */
  recurring: {
    /** The monthly price of all subscriptions when the month began. */
    opening: string;
    /** Recurring revenue from accounts that had none when the month began. */
    new: string;
    /** The rise in recurring revenue from accounts that pay more than they did. */
    expansion: string;
    /** The fall in recurring revenue from accounts that pay less than they did. */
    contraction: string;
    /** The recurring revenue of accounts whose subscription has ended. */
    churn: string;
    /** The monthly price of all subscriptions, before discounts. A yearly price counts a twelfth. */
    closing: string;
  };
};

/** Ask again with the body, or with a size above `max_bytes`. */
export type SendBodyStep = {
  next: "send_body";
  max_bytes: number;
};

/** Send this to the caller, in place of the handler's answer. */
export type AnswerStep = {
  next: "answer";
  status: number;
  headers: Record<string, string>;
  json: string;
};

/** Run the handler, with these changes to the request. */
export type ServeStep = {
  next: "serve";
  /** Headers to set. Null removes one. */
  headers: Record<string, string | null>;
  /** A new query, with no `?`: it has the priced defaults, and no key. */
  query?: string;
  /** A new body, in base64: it has the priced defaults, and no key. */
  body?: string;
  /** For a CORS preflight: it is free, so the answer's body is not to be sent. */
  headers_only: boolean;
  /** Null where nothing is charged. */
  call: {
    id: string;
    caller: Caller;
    /** Whether the answer's body is likely to be needed. */
    reads_answer: boolean;
    /** Whether the plan limits calls in flight. */
    counts_in_flight: boolean;
    /** The price counts the call's bytes or its time. */
    measures?: boolean;
    /** Keep from the caller a stream's event that only reports usage. */
    hides_usage?: boolean;
    /** Stop reading a stream as soon as its caller leaves. */
    cancels_on_hang_up?: boolean;
    /** Send it back at the end, so that a refusal can name the JSON-RPC call. */
    rpc_id?: string;
    extend_every_seconds: number;
  } | null;
};

/** Whose call a handler is serving. */
export type Caller = {
  account: string;
  external_id: string | null;
  plan: string;
  operation: string;
  /** The inputs as they were priced, defaults included. A batch has a set for each item. */
  inputs: Record<string, number | boolean | string | string[]> | Record<string, number | boolean | string | string[]>[];
};

/** The call is charged. Send the handler's answer, with these changes. */
export type PassStep = {
  next: "pass";
  /** Headers to set. Null removes one. */
  headers: Record<string, string | null>;
  /** A new body, in base64. */
  body?: string;
  /** If this stream has no event but errors, release the call and say so. */
  watch?: StreamRules;
};

/** How to read a stream's events. */
export type StreamRules = {
  format: "sse" | "ndjson";
  paths: string[][];
  /** An error event has this name, or this field at its top and not null, or a `type` among these. */
  error: {
    name: string;
    field: string;
    types: string[];
  };
  max_bytes: number;
};

/** Send the answer, count its events, keep the last that has each path, and end the call again with those. */
export type StreamStep = {
  next: "stream";
  /** Headers to set. Null removes one. */
  headers: Record<string, string | null>;
  format: "sse" | "ndjson";
  paths: string[][];
  /** An error event has this name, or this field at its top and not null, or a `type` among these. */
  error: {
    name: string;
    field: string;
    types: string[];
  };
  max_bytes: number;
};

/** Send the answer, count its bytes, and end the call again with `measured` and an empty `events`. */
export type MeasureStep = {
  next: "measure";
  /** Headers to set. Null removes one. */
  headers: Record<string, string | null>;
};

/** What a stream's events came to. Comments and `[DONE]` are not events. */
export type StreamTally = {
  /** Errors are not counted. */
  events: number;
  ends_in_error: boolean;
  /** An event was too large to keep, and no JSON came after it. */
  ends_unread?: boolean;
};

export type Catalog = {
  version: number;
  /** The text as it was published, comments and all. */
  source: string;
  currency: string;
  /** Whether Farebox bills these plans through Stripe. */
  payments: boolean;
  pools: {
    id: string;
    name: string;
    decimals: number;
  }[];
  plans: {
    id: string;
    name: string;
  }[];
  operations: {
    id: string;
    name: string;
    pool: string;
  }[];
  /** What is allowed but seldom meant. */
  warnings: {
    line: number;
    column: number;
    path: string;
    message: string;
  }[];
  /** The version that waits to follow it. */
  scheduled: ScheduledCatalog | null;
};

export type ScheduledCatalog = {
  /** The version that it will be. */
  version: number;
  effective_at: string;
  source: string;
  /** What is allowed but seldom meant. */
  warnings: {
    line: number;
    column: number;
    path: string;
    message: string;
  }[];
};

export type CatalogPreview = {
  /** The version that it was compared with. */
  live_version: number;
  changes: {
    kind: "catalog" | "plan" | "operation";
    name: string;
    what: string;
    before: string | null;
    after: string | null;
  }[];
  from: string;
  to: string;
  operations: {
    /** Null for charges of a plain amount. */
    operation: string | null;
    pool: string;
    calls: number;
    charged: number;
    /** The same calls at the live prices. */
    live: number;
    /** The same calls at the new prices. */
    repriced: number;
    /** From `live` to `repriced`. Null for a rise from 0. */
    change_percent: number | null;
  }[];
  accounts: {
    active: number;
    /** Those whose calls would cost another amount. */
    changed: number;
    /** Those that would pass their limit, at once or when they are moved. */
    passing: number;
  };
  /** Calls that cannot be repriced, or would be refused. */
  gaps: {
    operation: string;
    calls: number;
    why: string;
    counted: string;
  }[];
};

export type ServiceKey = {
  id: string;
  /** A replay lacks it. */
  key?: string;
};

export type AuditRecord = {
  id: string;
  created_at: string;
  /** Such as `credits.granted`. */
  action: string;
  summary: string;
  /** The address of one of your staff, or the name of a service key or a portal session's user. */
  actor: string;
  /** `admin`, `service_key` or `portal_session`. */
  actor_kind: string;
  service_key_id: string | null;
  account: string | null;
  data: Record<string, unknown>;
};

export type ListAccountsQuery = {
  /** Finds the account with this id of yours. */
  external_id?: string;
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type UpdateAccountBody = {
  /** The account takes this plan's live terms, even if it is on that plan already. */
  plan?: string | null;
  /** Replaces whole fields of the plan for this account, written as in the catalog: `price`, `yearly_price`, `api_access`, `allowance`, `rollover`, `top_up_rate`, `overage`, `rate_limits`, `credit_rate_limits`, `concurrency`, `input_caps`. With `until`, a time, they end then, and a negotiated price ends at the first renewal from then on. */
  overrides?: Record<string, unknown> | null;
  /** How often a subscriber pays, from the next renewal. */
  interval?: "month" | "year" | null;
  /** Ends the Stripe subscription now. The account keeps its plan, unbilled. */
  subscription?: "end" | null;
  /** Whether a change or cancellation that the customer has asked for stands. Unless you say, it stands, but a new `plan` drops a change of plan. */
  pending_change?: "keep" | "drop" | null;
  /** Adopts a subscription from before Farebox, with no new charge. The account takes the plan that its price means, and keeps its usage. */
  stripe_subscription?: string | null;
  /** Adopts a Stripe customer, with their card. A subscription names its own. */
  stripe_customer?: string | null;
  suspended?: boolean | null;
  /** With payments on, lets the account draw overage though it has no saved card. */
  overage_without_card?: boolean | null;
  name?: string | null;
  email?: string | null;
  external_id?: string | null;
  /** Replaces all of the account's members, with no mail. A new `email` alone changes none. A new owner needs the scope `billing`. */
  members?:
    | (
        | string
        | {
            email: string;
            role?: "owner" | "member" | null;
          }
      )[]
    | null;
};

export type MoveAccountBody = {
  /** The account's own plan unless given. */
  plan?: string | null;
  when: "now" | "next_cycle";
  /** True keeps a subscriber at the present price, and false ends a price that was kept earlier. */
  keep_price?: boolean | null;
};

export type StartTrialBody = {
  /** A plan that has `trial` in the catalog. */
  plan: string;
};

export type ExtendTrialBody = {
  /** Added to the present end. */
  days: number;
};

export type FindAccountsBody = {
  external_ids?: string[] | null;
  stripe_customers?: string[] | null;
  stripe_subscriptions?: string[] | null;
  emails?: string[] | null;
};

export type ImportToAccountBody = {
  external_id?: string | null;
  name?: string | null;
  /** Becomes an owner. Other members stay. */
  email?: string | null;
  /** A subscriber's plan changes only if the subscription's price at Stripe means it. */
  plan?: string | null;
  stripe_customer?: string | null;
  stripe_subscription?: string | null;
  /** Keys that the customer already has, each with `key` or `sha256`. */
  keys?: CreateKeyBody[] | null;
  /** Per pool, this cycle's opening balance. Charges made here count on top of it. */
  used?: Record<string, number | string> | null;
  /** Per pool, all the credits that the customer brings along. */
  credits?: Record<string, number | string> | null;
  /** Also replaces what differs. */
  update?: boolean | null;
  /** Gives the same answer or refusal, and stores nothing. */
  preview?: boolean | null;
};

export type ListStripeSubscriptionsQuery = {
  stripe_customer?: string;
};

export type CreateKeyBody = {
  name: string;
  /** Credits per cycle, in each pool. A member can lower it in the portal, but not raise it. */
  budget?: number | string | null;
  expires_at?: string | null;
  /** The only operations that the key may call. `[]` leaves just `/v2/usage`. A member cannot add to them. */
  operations?: string[] | null;
  /** A key that the customer already has: 8 to 256 ASCII characters. */
  key?: string | null;
  /** In place of `key`, its SHA-256 in hex. */
  sha256?: string | null;
};

export type ListKeysQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type ListKeyActivityQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type FindKeyBody = {
  key: string;
};

export type UpdateKeyBody = {
  name?: string | null;
  /** Credits per cycle, in each pool. A member can lower it in the portal, but not raise it. */
  budget?: number | string | null;
  expires_at?: string | null;
  /** The only operations that the key may call. `[]` leaves just `/v2/usage`. A member cannot add to them. */
  operations?: string[] | null;
};

export type RollKeyBody = {
  /** How long the old key still works. 0 unless given. */
  overlap_seconds?: number | null;
};

export type CreateChargeBody = {
  /** The account's id, or `external:YOUR_ID`. Rate limits and `api_access` do not apply. */
  account?: string | null;
  /** In place of `account`, a customer's key. Every check of the gateway applies. */
  api_key?: string | null;
  /** An operation of the catalog. */
  operation?: string | null;
  /** The operation's inputs by name, or with `each`, an array of them. Its `show` parameters go here too. */
  inputs?: Record<string, unknown> | unknown[] | null;
  /** In place of `operation`, an exact amount. */
  credits?: number | string | null;
  /** With `credits`. The catalog's first pool unless given. */
  pool?: string | null;
  /** What the receipt says, in place of its own words. */
  description?: string | null;
  /** The operation's outputs by name. */
  outputs?: Record<string, unknown> | null;
  /** How long the call took, for its receipt. */
  duration_ms?: number | null;
};

export type ReverseChargeBody = {
  reason?: string | null;
  /** Gives the credits whose cycle or grant has ended as a gift. */
  regrant?: boolean | null;
};

export type CreateChargesBody = {
  charges: BatchItem[];
  /** The work is done already. Rate limits and caps refuse nothing, what does not fit is `unpaid` and owed, and ids are remembered for 35 days. */
  after_the_fact?: boolean | null;
};

export type CreateReversalBody = {
  /** Included. */
  from: string;
  /** Not included. */
  to: string;
  /** Customers see it. */
  reason: string;
  account?: string | null;
  key_id?: string | null;
  operation?: string | null;
  /** Gives the credits whose cycle or grant has ended as a gift. */
  regrant?: boolean | null;
};

export type CreateReversalQuery = {
  /** `true` only counts, and changes nothing. */
  preview?: "true" | "false";
};

export type CreateHoldBody = {
  /** The account's id, or `external:YOUR_ID`. Rate limits and `api_access` do not apply. */
  account?: string | null;
  /** In place of `account`, a customer's key. Every check of the gateway applies. */
  api_key?: string | null;
  /** An operation of the catalog. */
  operation?: string | null;
  /** The operation's inputs by name, or with `each`, an array of them. Its `show` parameters go here too. */
  inputs?: Record<string, unknown> | unknown[] | null;
  /** In place of `operation`, an exact amount. */
  credits?: number | string | null;
  /** With `credits`. The catalog's first pool unless given. */
  pool?: string | null;
  /** What the receipt says, in place of its own words. */
  description?: string | null;
  /** 300 unless given. */
  ttl_seconds?: number | null;
};

export type CaptureHoldBody = {
  /** The operation's outputs by name. */
  outputs?: Record<string, unknown> | null;
  /** In place of `outputs`, an exact amount. */
  credits?: number | string | null;
};

export type CreateGrantBody = {
  /** Credits, as a number or as decimal text. */
  credits: number | string;
  /** The customer sees it beside the credits. */
  reason: string;
  /** The catalog's first pool unless given. */
  pool?: string | null;
  /** Never unless given. */
  expires_at?: string | null;
  /** What the customer paid for them outside Stripe. They then count as bought credits, and as revenue. */
  paid?: {
    /** In the catalog's currency and before tax, as decimal text such as "500.00". */
    amount: string;
    /** Such as a transfer's id. The customer sees it. */
    reference: string;
  } | null;
};

export type TakeBackCreditsBody = {
  /** Credits, as a number or as decimal text. */
  credits: number | string;
  /** The customer sees it beside the credits. */
  reason: string;
  /** The catalog's first pool unless given. */
  pool?: string | null;
  /** Takes from this grant alone. */
  grant?: string | null;
};

export type ForgiveDebtBody = {
  /** The customer sees it beside the credits. */
  reason: string;
  /** The catalog's first pool unless given. */
  pool?: string | null;
};

export type CreatePortalSessionBody = {
  /** A member sees usage and manages keys. An owner also manages billing and members. */
  role: "owner" | "member";
  /** The session's changes are audited under it. It makes nobody a member. */
  email?: string | null;
  /** The first page: overview, usage, requests, credits, statements, keys, billing, settings. */
  page?: string | null;
  /** The portal shows a way back to it. It must be https: or loopback. */
  return_url?: string | null;
};

export type EndPortalSessionsBody = {
  /** Only those that were made with this `email`. Without it, all of the account's. */
  email?: string | null;
};

export type CreateUsageTokenBody = {
  /** 3600 unless given. */
  ttl_seconds?: number | null;
};

export type GetBillingQuery = {
  /** `true` asks Stripe first, for the page that a checkout returns to. It waits up to 8 s. */
  refresh?: "true" | "false";
};

export type ListPaymentsQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type CreateCheckoutBody = {
  /** A plan to subscribe to, for an account with no subscription. */
  plan?: string | null;
  /** With `plan`. `month` unless given. */
  interval?: "month" | "year" | null;
  /** In place of `plan`: one of the catalog's blocks, or a multiple of one. */
  credits?: number | string | null;
  /** With `credits`. The catalog's first pool unless given. */
  pool?: string | null;
  /** In place of `plan`: the id of one of the catalog's packs. */
  pack?: string | null;
  /** Where the customer goes afterwards, paid or not. It must be https: or loopback. */
  return_url: string;
};

export type UpdateSubscriptionBody = {
  /** The present plan undoes a change that has not begun. */
  plan?: string | null;
  /** The present one unless given. */
  interval?: "month" | "year" | null;
  /** When an upgrade starts. `now` unless given. */
  when?: "now" | "next_period" | null;
  /** True ends it with its paid period, and false undoes that. */
  cancel?: boolean | null;
  /** From a preview or an offer. If it no longer holds, the answer is 409. */
  quote?: string | null;
};

export type UpdateSubscriptionQuery = {
  /** `true` gives the quote, and changes nothing. */
  preview?: "true" | "false";
};

export type CreateInvoiceBody = {
  /** Credits, as a number or as decimal text. */
  credits: number | string;
  /** In the catalog's currency and before tax, as decimal text such as "500.00". */
  amount: string;
  /** The catalog's first pool unless given. */
  pool?: string | null;
  /** Never unless given. */
  expires_at?: string | null;
  days_until_due: number;
  /** Printed on the invoice. The account's own unless given. */
  purchase_order?: string | null;
  /** When the credits arrive. */
  grant_on: "issue" | "payment";
};

export type SettleInvoiceBody = {
  as: "paid" | "void" | "written_off";
};

export type SetInvoicingBody = {
  days_until_due: number;
  /** How long after its due date an unpaid invoice ends the plan. What it was, or 14, unless given. */
  grace_days?: number | null;
  /** Printed on each invoice. None unless given. */
  purchase_order?: string | null;
  /** How often a subscription that starts now is billed. `month` unless given. */
  interval?: "month" | "year" | null;
  /** False leaves an unbilled plan unbilled. */
  start_subscription?: boolean | null;
};

export type GetAccountUsageQuery = {
  /** The catalog's first pool unless given. */
  pool?: string;
};

export type GetAccountDailyUsageQuery = {
  /** The catalog's first pool unless given. */
  pool?: string;
  /** The first day, such as 2027-04-01. Without it, 30 days are given. */
  from?: string;
  /** The last day. Today unless given. */
  to?: string;
  /** Where the days begin, such as Asia/Kolkata. UTC unless given. */
  time_zone?: string;
  /** Splits each day into `groups`. */
  by?: "operation" | "key";
};

export type ListEntriesQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
  /** Only from this time on. */
  from?: string;
  /** Only before this time. */
  to?: string;
  /** `false` gives the credit history: no charges, and one line in each pool for a bulk reversal. */
  charges?: "true" | "false";
};

export type ListRefusalsQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
  operation?: string;
  key_id?: string;
};

export type ListAlertsQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type ListStatementsQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
  /** Every pool unless given. */
  pool?: string;
};

export type GetRevenueQuery = {
  /** Such as 2027-03. */
  month?: string;
  by?: "account";
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
};

export type BeginCallBody = {
  method: string;
  /** The path and the query, as the caller sent them. */
  url: string;
  headers: Record<string, string>;
  /** The body's size: 0 for none, null if it is not known yet. */
  body_bytes: number | null;
  /** In base64. If it is left out and needed, the answer is `send_body`. */
  body?: string;
};

export type EndCallBody = {
  status: number;
  headers: Record<string, string>;
  /** The body's size: 0 for none, null if it is not known yet. */
  body_bytes: number | null;
  /** In base64. If it is left out and needed, the answer is `send_body`. */
  body?: string;
  /** After `stream`: the data of the kept events, in order. */
  events?: string[];
  tally?: StreamTally;
  /** What has been seen of the call so far, for `measure` outputs. Send it if the call `measures`. */
  measured?: {
    request_bytes?: number;
    response_bytes?: number;
    milliseconds?: number;
  };
  /** Without this, NDJSON that the price needs is asked for whole. */
  reads_ndjson?: boolean;
  /** The answer broke off. */
  cut_off?: boolean;
  /** The `rpc_id` that came with the call. */
  rpc_id?: string;
  /** The call counts as in flight until it is released. */
  keep_in_flight?: boolean;
};

export type ExtendCallBody = {
  status?: number;
  headers?: Record<string, string>;
  /** The body's size: 0 for none, null if it is not known yet. */
  body_bytes?: number | null;
  /** In base64. If it is left out and needed, the answer is `send_body`. */
  body?: string;
  /** After `stream`: the data of the kept events, in order. */
  events?: string[];
  tally?: StreamTally;
  /** What has been seen of the call so far, for `measure` outputs. Send it if the call `measures`. */
  measured?: {
    request_bytes?: number;
    response_bytes?: number;
    milliseconds?: number;
  };
  /** Without this, NDJSON that the price needs is asked for whole. */
  reads_ndjson?: boolean;
  /** The answer broke off. */
  cut_off?: boolean;
  /** The `rpc_id` that came with the call. */
  rpc_id?: string;
  /** The call counts as in flight until it is released. */
  keep_in_flight?: boolean;
};

export type ReleaseCallBody = {
  /** The handler, and not the caller, broke the answer off. */
  cut_off?: boolean;
  /** After `watch`: how many events came, errors aside. */
  events?: number;
};

export type CancelCallBody = {
  /** What the caller got. 503 unless given. */
  status?: 304 | 503;
};

export type PublishCatalogQuery = {
  /** Refuses with 409 if this version is no longer live. */
  based_on?: number;
  /** Schedules it for this time, and tells the customers whom it affects. */
  effective_at?: string;
  /** Shown in the catalog's history. */
  note?: string;
};

export type CreateServiceKeyBody = {
  /** The audit log shows it beside each change. */
  name: string;
  /** One or more. They cannot be changed later. */
  scopes: ("read" | "meter" | "accounts" | "billing" | "catalog")[];
};

export type ListAuditQuery = {
  /** The most items in the page. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
  /** Only from this time on. */
  from?: string;
  /** Only before this time. */
  to?: string;
  /** Only this account's records. */
  account?: string;
  /** Only actions that begin with this word. */
  area?: "account" | "key" | "credits" | "payment" | "catalog" | "service_key" | "staff" | "webhook" | "system";
};
