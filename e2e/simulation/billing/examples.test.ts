import { test } from "vitest";
import { openInMemory } from "./adapters/in-memory";
import { openOnPostgres } from "./adapters/on-postgres";
import { play } from "./play";
import type { Interval } from "./price-list";
import type { Step } from "./stories";
import type { AdminChange, Open } from "./subject";

const subscribe = (plan: string, interval: Interval = "month") => ({ do: "subscribe", plan, interval });
const admin = (change: AdminChange) => ({ do: "admin", ...change });
const toPro = { do: "upgrade", pick: 0, later: false, open: false, pay: true };
const untoldAtRenewal = (...steps: object[]) => [
  { do: "renewal", minutes: -10 },
  { do: "outage" },
  ...steps,
  { do: "renewal", minutes: 120 },
];

/** Stories that once ended in a wrong bill. The model says what each must come to. */
const EXAMPLES: Record<string, object[]> = {
  "a renewal keeps its agreed price when terms end and the plan lapses before Stripe is heard": [
    subscribe("standard"),
    { do: "renewal", minutes: -10 },
    { do: "outage" },
    admin({ plan: "plus", deal: { allowance: 8000, days: 10 } }),
    { do: "wait", minutes: 61 },
    { do: "wait", minutes: 19 * 24 * 60 },
  ],
  "terms that end on a free plan leave the account there, though it was cancelled for a later day": [
    subscribe("standard"),
    admin({ plan: "hobby", deal: { month: 5500, days: 10 } }),
  ],
  "a credit note is recorded": [subscribe("standard"), { do: "creditNote", pick: 0, percent: 50 }],
  "the Billing page opens after Stripe ends a subscription to a plan with no price": [
    subscribe("plus"),
    admin({ plan: "enterprise" }),
    { do: "cancelAtStripe" },
  ],
  "a month that was billed for an agreed year costs a twelfth of that year": [
    subscribe("pro"),
    ...untoldAtRenewal(admin({ plan: "standard", interval: "year" })),
  ],
  "a cheap year that was billed for a dear agreed month buys that month alone": [
    subscribe("metered", "year"),
    ...untoldAtRenewal(admin({ plan: "pro", interval: "month" })),
  ],
  "a year that bought only a month renews after that month, also at the price that Stripe has": [
    subscribe("plus", "year"),
    ...untoldAtRenewal(admin({ interval: "month" })),
    admin({ interval: "year" }),
  ],
  "an upgrade that was refunded costs the same the second time": [
    subscribe("standard"),
    admin({ plan: "metered" }),
    toPro,
    { do: "refund", pick: 0, percent: 100, at: "stripe" },
    toPro,
  ],
  "a customer may leave a retired plan after an admin has saved its terms unchanged": [
    subscribe("standard"),
    { do: "publish", edition: "standard retired" },
    { do: "move", keepPrice: false },
    { do: "renewal", minutes: 120 },
    admin({ deal: {} }),
    { ...toPro, pick: 1 },
  ],
  "a cancellation shows the small debt that comes back from the renewal that it voids": [
    subscribe("standard"),
    { do: "events", are: "held" },
    { do: "breakCard", card: "needs_authentication" },
    admin({ plan: "plus" }),
    { do: "use", past: 20 },
    { do: "cycleEnd" },
    { do: "wait", minutes: 61 },
    { do: "use", past: 20 },
  ],
  "a downgrade comes with the next renewal when a billed year buys only a month": [
    subscribe("pro", "year"),
    { do: "renewal", minutes: -10 },
    { do: "fail", fault: "down", after: 4, calls: 9999 },
    { do: "interval", open: false },
    { do: "quiet" },
    { do: "downgrade", pick: 1, open: false },
    { do: "renewal", minutes: 10 },
  ],
  "a renewal for an upgrade keeps its price when an admin gives that plan while it is collected": [
    subscribe("standard"),
    { do: "breakCard", card: "bank_debit" },
    { ...toPro, later: true },
    { do: "renewal", minutes: 120 },
    admin({ plan: "pro", pending: "keep" }),
    { do: "renewal", minutes: 120 },
  ],
  "a move to new terms stands when an admin ends the subscription": [
    subscribe("standard", "year"),
    { do: "publish", edition: "dearer" },
    { do: "move" },
    admin({ deal: { month: 5500, year: 48000 }, pending: "keep", end: true }),
    { do: "renewal", minutes: 120 },
  ],
  "a checkout gives its plan though the last subscription runs out before Farebox hears of the payment": [
    subscribe("pro", "year"),
    { do: "events", are: "lost" },
    { do: "cancelAtStripe" },
    { do: "renewal", minutes: -10 },
    subscribe("standard"),
  ],
  "what is left of a payment that bought nothing is given back after a part was lost in a dispute": [
    { do: "fail", fault: "down", after: 7, calls: 9999 },
    subscribe("starter"),
    admin({ plan: "pro" }),
    { do: "dispute", pick: 2, percent: 50, inquiry: false },
    { do: "closeDispute", won: false },
  ],
  "an account that is closed while its sent invoice is unpaid still has that invoice settled": [
    admin({ plan: "standard" }),
    { do: "byInvoice", days: 10, grace: 14, start: "month" },
    { do: "wait", minutes: 61 },
    { do: "close" },
    { do: "settleBill", pick: 0, as: "paid", at: "console" },
  ],
  "an admin is told that a refund stays ordered when Stripe fails half-way": [
    subscribe("standard"),
    { do: "fail", fault: "down", after: 6, calls: 9999 },
    { do: "refund", pick: 0, percent: 50, at: "console" },
  ],
};

function playExample(steps: object[], open: Open): Promise<void> {
  const story = { start: "2027-03-01T10:00:00Z", freeHasApi: true, billingMode: "flexible" as const };
  return play({ ...story, steps: steps as Step[] }, open, new Map());
}

test.each(Object.entries(EXAMPLES))("%s", (_, steps) => playExample(steps, openInMemory));

// On PostgreSQL, since the agreed price has to last through the stored timeline.
test("a renewal costs what was agreed for it, however often the terms change before Farebox hears of it", () => {
  const changes = [admin({ plan: "standard" }), admin({ plan: "metered" }), admin({ plan: "starter" })];
  return playExample([subscribe("pro"), ...untoldAtRenewal(admin({ plan: "plus" })), ...changes], openOnPostgres);
});

// Few seeded stories keep bought credits in use for months, and only PostgreSQL runs the report's queries.
test("credits that are used, refunded and given back in different months earn what the model says", () => {
  const nextMonth = { do: "renewal", minutes: 120 };
  const steps = [
    ...[subscribe("plus"), { do: "buy", credits: 500, pay: true }, { do: "buy", credits: "pack", pay: true }],
    ...[{ do: "use", past: 700 }, nextMonth, { do: "refund", pick: 2, percent: 50, at: "stripe" }, nextMonth],
    ...[{ do: "reverse", pick: 0 }, nextMonth, { do: "use", past: 700 }, { do: "buy", credits: 100, pay: true }],
    ...[nextMonth, { do: "reverse", pick: 0 }, nextMonth, { do: "close" }],
  ];
  return playExample(steps, openOnPostgres);
});
