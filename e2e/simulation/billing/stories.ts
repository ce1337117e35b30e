import fc from "fast-check";
import { BLOCKS, type Deal, EDITIONS } from "./price-list";
import type { Card } from "./subject";

const one = fc.constantFrom;
const maybe = <T>(value: fc.Arbitrary<T>, oneIn = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary: value, weight: 1 });

/** Counted back from the newest of whatever the step can act on. */
const pick = one(0, 0, 0, 1, 1, 2, 3);
const percent = one(100, 100, 100, 50, 10);
const interval = one("month" as const, "month", "year");
const sold = one("starter", "metered", "plus", "standard", "pro");
const size = one<(number | "pack")[]>(...BLOCKS, "pack");
const badCard = one<Card[]>("needs_authentication", "declines_later", "bank_debit");
const card = fc.oneof({ arbitrary: fc.constant<Card>("pays"), weight: 3 }, { arbitrary: badCard, weight: 1 });
/** Terms that end before the next renewal, at that very moment in a month of 31 days, or after it. */
const endingDeal = fc
  .tuple(one<Deal[]>({ allowance: 8000 }, { month: 5500 }, { month: 20_000, allowance: 6000 }), one(10, 31, 35, 50))
  .map(([terms, days]): Deal => ({ ...terms, days }));
const lastingDeal = one<Deal[]>(
  {},
  { allowance: 8000 },
  { allowance: 450 },
  { month: 5500 },
  { month: 5500, year: 48_000 },
  { month: 120_000, allowance: 80_000 },
  { month: 20_000, allowance: 6000 },
  { month: 0 },
);
const deal = fc.oneof(lastingDeal, lastingDeal, endingDeal);

/** `open` leaves the dialog open, for a later `confirm`. Without `pay`, Stripe's page is left open too. */
const click = { open: one(false, false, false, false, true), pay: one(true, true, false) };

const adminChange = {
  plan: maybe(one("free", "hobby", "starter", "metered", "plus", "standard", "pro", "enterprise", "enterprise")),
  deal: maybe(deal),
  pending: maybe(one("keep" as const, "drop"), 3),
  end: maybe(one(true), 8),
  interval: maybe(interval, 8),
};

/** With `days`, the credits are a commitment. */
const prepaid = { credits: one(300, 999), days: one(null, 20, 365) };

const STEPS = {
  choose: { plan: sold, interval, later: one(false, false, true), ...click },
  /** To one of the dearer plans, at the present interval. */
  upgrade: { pick, later: one(false, false, true), ...click },
  downgrade: { pick, open: click.open },
  /** To the other interval, on the present plan. */
  interval: { open: click.open },
  /** Unless the account has a subscription. */
  subscribe: { plan: sold, interval },
  /** To a plan whose price is 0. */
  chooseFree: { plan: one("hobby", "hobby", "free"), open: click.open },
  trial: {},
  extendTrial: { days: one(3, 30) },
  cancel: { open: click.open },
  keep: { open: click.open },
  confirm: { pay: click.pay },
  payPage: { pick },
  payBill: { pick },
  buy: { credits: size, pay: click.pay, debit: one(false, false, false, true) },
  autoTopUp: { block: size, capCents: one(5000, 20_000) },
  /** Credits past what the allowance gives. */
  use: { past: one(20, 20, 150, 700, -50) },
  reverse: { pick },
  saveCard: { card },
  breakCard: { card: badCard },
  settleDebit: { cleared: one(true, true, false) },
  admin: adminChange,
  /** The admin's change is made while Farebox waits for Stripe to charge the card for an upgrade. */
  adminDuringUpgrade: { pick, ...adminChange },
  publish: { edition: one(...EDITIONS) },
  move: { keepPrice: one(false, false, true) },
  close: {},
  refund: { pick, percent, at: one("console" as const, "stripe") },
  creditNote: { pick, percent },
  dispute: { pick, percent, inquiry: one(false, false, false, true) },
  closeDispute: { won: fc.boolean() },
  byInvoice: {
    days: one(10, 10, 30, 45),
    grace: one(0, 5, 5, 14, 90),
    start: one("month" as const, "month", "year", null),
  },
  byCard: {},
  invoiceCredits: { ...prepaid, grantOn: one("issue" as const, "payment") },
  paidElsewhere: prepaid,
  /** These two count from the oldest unpaid invoice that was sent. */
  settleBill: { pick, as: one("paid" as const, "paid", "void", "written_off"), at: one("console" as const, "stripe") },
  creditUnpaid: { pick, percent: one(100, 50, 10) },
  deleteDraft: {},
  voidBill: {},
  cancelAtStripe: {},
  /** Stripe answers `after` calls, and then fails `calls` of them. The SDK tries each call three times. */
  fail: {
    fault: one("down" as const, "lose_response", "error", "rate_limited"),
    after: fc.nat(12),
    calls: one(3, 1, 3, 6, 9999),
  },
  outage: {},
  events: { are: one("lost" as const, "held", "doubled") },
  wait: { minutes: one(5, 61, 61, 24 * 60, 4 * 24 * 60, 15 * 24 * 60, 32 * 24 * 60) },
  /** From the next renewal, whose invoice is a draft for an hour. */
  renewal: { minutes: one(120, 120, 10, 10, -10) },
  /** To ten minutes before the credits reset. */
  cycleEnd: {},
  /** Stripe works again, held events arrive, and the model is compared. */
  quiet: {},
};

type Kind = keyof typeof STEPS;
type Fields<Of extends Kind> = {
  [Field in keyof (typeof STEPS)[Of]]: (typeof STEPS)[Of][Field] extends fc.Arbitrary<infer Value> ? Value : never;
};
export type Step<Of extends Kind = Kind> = { [Each in Of]: { do: Each } & Fields<Each> }[Of];

function step<Of extends Kind>(kind: Of, fixed: Partial<Fields<Of>> = {}): fc.Arbitrary<Step> {
  const constants = Object.entries({ ...fixed, do: kind }).map(([name, value]) => [name, fc.constant(value)]);
  const fields = { ...STEPS[kind], ...Object.fromEntries(constants) };
  return fc.record(fields, { noNullPrototype: true }) as fc.Arbitrary<Step>;
}

const any = (...kinds: Kind[]) => fc.oneof(...kinds.map((kind) => step(kind)));
const plain = { plan: undefined, deal: undefined, end: undefined, interval: undefined };
const atOnce = { open: false, pay: true };
const single = any(...(Object.keys(STEPS) as Kind[]).filter((kind) => kind !== "close"));
const change = any("choose", "upgrade", "downgrade", "interval", "cancel", "admin", "admin");
const meddling = any("admin", "admin", "publish", "choose", "cancel", "renewal", "wait", "refund", "interval");
const trouble = any("fail", "outage", "events");
const takingBack = any("refund", "refund", "creditNote", "dispute");
const renewed = step("renewal", { minutes: 120 });
const eve = step("renewal", { minutes: -10 });
const upgraded = step("upgrade", { ...atOnce, later: false });
const unpaidUpgrade = step("upgrade", { open: false, pay: false, later: false });
const slowCard = fc.oneof(
  step("breakCard", { card: "needs_authentication" }),
  step("saveCard", { card: "bank_debit" }),
);
const overage = fc.oneof(...(["metered", "plus"] as const).map((plan) => step("admin", { ...plain, plan })));
const shown = any("cancel", "upgrade", "choose", "keep").map((first) => ({ ...first, open: true }));
/** Stripe goes away between the making of an invoice and its payment. */
const halfWay = fc.oneof(...[5, 6, 7, 8].map((after) => step("fail", { fault: "down", after, calls: 9999 })));
const toFree = step("admin", { ...plain, plan: "free" });
const wholeRefund = step("refund", { pick: 0, percent: 100 });
const [quiet, use] = [step("quiet"), step("use")];

const settling = any("settleBill", "settleBill", "settleBill", "creditUnpaid", "payBill");
const late = fc.oneof(...[12, 17, 32, 75].map((days) => step("wait", { minutes: days * 24 * 60 })));

/** Steps that matter only together, and that chance would seldom put in a row. */
const SCENES: [weight: number, ...steps: fc.Arbitrary<Step>[]][] = [
  [8, single, single],
  [4, change, step("renewal")],
  [3, quiet],
  [2, trouble, change],
  [3, change, change, step("renewal")],
  [2, change, any("keep", "upgrade")],
  [1, step("adminDuringUpgrade")],
  [2, step("chooseFree"), any("renewal", "renewal", "admin", "keep", "cancel"), any("chooseFree", "trial", "renewal")],
  [
    1,
    step("admin", { ...plain, plan: "starter" }),
    step("buy", { credits: "pack" }),
    step("autoTopUp", { block: "pack" }),
    any("publish", "use", "refund"),
    step("use", { past: 700 }),
  ],
  [1, step("breakCard", { card: "declines_later" }), upgraded, step("saveCard")],
  [1, eve, step("events"), change, step("renewal"), change, change],
  [
    4,
    eve,
    step("outage"),
    step("admin"),
    any("admin", "admin", "cancel", "wait"),
    step("renewal"),
    any("quiet", "admin", "cancel"),
    quiet,
  ],
  [2, eve, step("fail"), change, step("renewal"), quiet],
  [1, any("admin", "upgrade"), upgraded, takingBack, any("upgrade", "closeDispute", "refund")],
  [
    2,
    fc.oneof(overage, upgraded),
    upgraded,
    any("downgrade", "interval", "admin", "use"),
    wholeRefund,
    any("upgrade", "refund"),
  ],
  [1, eve, step("outage"), overage, step("renewal"), step("admin"), step("admin"), any("wait", "quiet"), quiet],
  [3, slowCard, unpaidUpgrade, meddling, any("payPage", "settleDebit", "wait")],
  [1, slowCard, unpaidUpgrade, trouble, any("payPage", "wait"), meddling, any("payPage", "settleDebit"), quiet],
  [
    1,
    step("admin", { ...plain, plan: "plus", interval: "year" }),
    renewed,
    step("cycleEnd"),
    step("saveCard", { card: "bank_debit" }),
    unpaidUpgrade,
    step("wait"),
  ],
  [
    2,
    step("breakCard"),
    step("upgrade", { later: true, open: false }),
    renewed,
    any("keep", "keep", "admin"),
    any("saveCard", "wait", "payBill"),
  ],
  [
    2,
    step("breakCard"),
    change,
    renewed,
    any("wait", "use", "voidBill", "cancel", "admin"),
    any("payBill", "saveCard", "settleDebit", "choose"),
  ],
  [3, step("byInvoice"), renewed, late, fc.oneof(settling, settling, single), any("byInvoice", "byCard", "settleBill")],
  [1, step("byInvoice"), overage, use, renewed, any("reverse", "byCard", "outage"), late, use, settling],
  [
    1,
    step("admin", { ...plain, end: true }),
    any("fail", "events", "use"),
    step("byInvoice"),
    meddling,
    late,
    settling,
  ],
  [
    2,
    any("fail", "events", "use", "use"),
    step("invoiceCredits"),
    any("use", "creditUnpaid"),
    fc.oneof(late, settling),
    settling,
  ],
  [
    1,
    step("paidElsewhere"),
    step("use", { past: 150 }),
    any("wait", "reverse", "invoiceCredits"),
    any("use", "reverse"),
  ],
  [
    1,
    step("buy", { pay: true, debit: true }),
    any("buy", "events", "admin"),
    any("settleDebit", "settleDebit", "wait"),
  ],
  [
    1,
    step("breakCard", { card: "declines_later" }),
    step("upgrade", { later: true, open: false }),
    renewed,
    step("keep", { open: false }),
    step("saveCard", { card: "pays" }),
  ],
  [1, step("byInvoice", { days: 10, grace: 5 }), renewed, step("wait", { minutes: 17 * 24 * 60 }), step("payBill")],
  [2, shown, meddling, step("confirm")],
  [
    2,
    step("publish"),
    step("move"),
    any("renewal", "upgrade", "admin", "downgrade", "interval"),
    any("renewal", "keep"),
  ],
  [1, step("buy", { pay: false }), any("cancel", "close", "events"), meddling, step("payPage")],
  [
    2,
    step("buy", { pay: true }),
    any("use", "events"),
    any("refund", "creditNote", "dispute", "dispute"),
    step("closeDispute"),
  ],
  [2, step("autoTopUp"), any("fail", "breakCard", "use"), use, any("deleteDraft", "use", "admin")],
  [1, step("buy", { pay: false }), step("outage"), fc.oneof(step("close"), toFree, toFree), step("payPage"), quiet],
  [1, overage, use, step("cycleEnd"), halfWay, step("wait", { minutes: 61 }), step("deleteDraft"), quiet],
  [1, overage, use, renewed, step("dispute"), use, step("closeDispute"), use],
  [1, step("admin", { ...plain, deal: { allowance: 450 } }), any("upgrade", "interval", "downgrade"), step("renewal")],
  [
    2,
    endingDeal.map((ending): Step => ({ do: "admin", ...plain, pending: undefined, deal: ending })),
    single,
    step("renewal"),
    single,
  ],
  [2, halfWay, upgraded, step("deleteDraft"), quiet],
  [2, overage, use, any("upgrade", "renewal", "admin", "publish"), any("use", "reverse", "upgrade")],
  [
    1,
    overage,
    use,
    any("breakCard", "fail", "use"),
    step("cycleEnd"),
    step("wait"),
    any("reverse", "dispute", "deleteDraft"),
    use,
  ],
  [1, step("renewal", { minutes: 10 }), any("cancel", "admin", "keep", "close", "downgrade", "refund")],
  [1, any("cancel", "cancelAtStripe"), any("admin", "choose", "keep", "renewal"), step("choose")],
];

/** Most scenes need a subscriber, and the one before may have ended the subscription. */
const scene = fc.oneof(
  ...SCENES.map(([weight, ...steps]) => ({ weight, arbitrary: fc.tuple(step("subscribe"), ...steps) })),
);
const opening = fc.oneof(
  { weight: 5, arbitrary: fc.constant([]) },
  { weight: 1, arbitrary: fc.tuple(any("admin", "events", "fail")) },
  { weight: 1, arbitrary: fc.tuple(step("choose", { open: false, pay: false }), meddling, step("payPage")) },
  { weight: 1, arbitrary: fc.tuple(trouble, step("choose", atOnce), meddling) },
  { weight: 1, arbitrary: fc.tuple(step("admin"), step("byInvoice"), late, settling) },
  { weight: 1, arbitrary: fc.tuple(step("chooseFree"), any("buy", "chooseFree", "trial", "confirm")) },
  {
    weight: 2,
    arbitrary: fc.tuple(
      step("trial"),
      use,
      any("extendTrial", "admin", "move", "chooseFree"),
      any("wait", "renewal", "use"),
      any("trial", "use"),
    ),
  },
  {
    weight: 1,
    arbitrary: fc.tuple(
      step("choose", { open: false, pay: false }),
      step("trial"),
      any("wait", "use", "admin"),
      step("payPage"),
    ),
  },
);
const closing = fc.oneof(
  { weight: 7, arbitrary: fc.constant([]) },
  { weight: 1, arbitrary: fc.tuple(single, step("close"), any("payPage", "renewal", "refund", "settleDebit")) },
);

export interface Story {
  start: string;
  freeHasApi: boolean;
  billingMode: "flexible" | "classic";
  steps: Step[];
}

export const stories: fc.Arbitrary<Story> = fc
  .tuple(
    one("2027-03-01T10:00:00Z", "2027-01-31T23:30:00Z", "2028-02-29T00:00:00Z"),
    one(true, true, false),
    one("flexible" as const, "classic"),
    opening,
    fc.array(scene, { minLength: 2, maxLength: 4, size: "max" }),
    closing,
  )
  .map(([start, freeHasApi, billingMode, first, scenes, last]) => ({
    start,
    freeHasApi,
    billingMode,
    steps: [first, ...scenes, last].flat(),
  }));
