import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe as listenTo, unsubscribe } from "node:diagnostics_channel";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { buyCredits, changePlan, listPayments, readBilling, setAutoTopUp } from "@/lib/billing";
import { totalsOf } from "@/lib/billing/books/money";
import { readPayments } from "@/lib/billing/books/read-books";
import { queueDueChecks } from "@/lib/billing/events/poll";
import { BILLING_JOBS } from "@/lib/jobs";
import { newId } from "@/lib/kit/ids";
import { wakeAccounts } from "@/lib/ledger/upkeep";
import type { Runtime } from "@/lib/runtime";
import { type CardKind, type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import type { Interceptor } from "@/lib/stripe-stand-in/front";
import { MEMBER } from "./actors";
import type { Client, Customer } from "./client";
import { eventually } from "./eventually";
import { expected } from "./http";
import { SHOP_CATALOG } from "./shop-catalog";
import type { SiteOptions } from "./site";
import { startFarebox } from "./start-farebox";

/** Every test starts here, so monthly subscriptions renew on the 1st at 10:00 and are charged an hour later. */
export const START = "2027-03-01T10:00:00Z";

const JOB_KINDS = BILLING_JOBS.handlers.map(({ kind }) => kind);

export interface Opened {
  farebox: Client;
  runtime: Runtime;
  stop(): Promise<void>;
}

export type Buyer = ReturnType<Shop["buyerOf"]>;

/** Farebox beside the Stripe stand-in, which sends every event twice, late and out of order. */
export class Shop {
  stripe!: StandIn;
  farebox!: Client;
  runtime!: Runtime;
  /** The paths of requests that were made from inside a database transaction. */
  readonly sentInTransaction: string[] = [];
  private interceptor: Interceptor | null = null;
  private clocksAgree: Promise<unknown> = Promise.resolve();

  /** Registers the hooks of a test file. After each test, the money and the ledger must be right. */
  constructor(options: SiteOptions = {}, open: (options: SiteOptions) => Promise<Opened> = openInProcess) {
    let opened: Opened | undefined;
    let stopWatching = () => {};
    beforeAll(async () => {
      this.stripe = await startStandIn();
      this.stripe.intercept((...call) => this.clocksAgree.then(() => this.interceptor?.(...call)));
      const env = { FAREBOX_LOG_LEVEL: process.env.TEST_LOG ?? "error", ...this.stripe.env, ...options.env };
      opened = await open({ catalog: SHOP_CATALOG, ...options, env });
      ({ farebox: this.farebox, runtime: this.runtime } = opened);
      this.stripe.sendEventsTo(`${this.farebox.url}/api/stripe/webhook`);
      stopWatching = this.watchTransactions();
    });
    beforeEach(async () => {
      this.stripe.records.events = {};
      this.stripe.events.delivery = "unruly";
      await this.setClocks(START);
    });
    afterEach(async () => {
      this.intercept(null);
      this.stripe.events.takeHeld();
      try {
        await this.settle();
        expect(await this.recordedPayments()).toEqual(this.paymentsAtStripe());
        expect(this.sentInTransaction.splice(0)).toEqual([]);
        await this.farebox.verify();
      } finally {
        await this.closeAccounts();
      }
    });
    afterAll(async () => {
      await opened?.stop();
      stopWatching();
      await this.stripe.close();
    });
  }

  intercept(interceptor: Interceptor | null) {
    this.interceptor = interceptor;
  }

  /** Keeps the matching calls to Stripe waiting until `release`. */
  stall(pattern = /./) {
    let release = () => {};
    const released = new Promise<undefined>((resolve) => (release = () => resolve(undefined)));
    const waiting: string[] = [];
    this.intercept((call) => (pattern.test(call) && waiting.push(call) ? released : undefined));
    return { release, reached: () => eventually(() => waiting.length > 0) };
  }

  publish(catalog: string) {
    return this.farebox.seller("PUT", "/catalog", catalog, { "content-type": "application/yaml" });
  }

  async setClocks(now: string) {
    this.clocksAgree = this.farebox.setClock(now).then(() => this.stripe.setClock(now));
    await this.clocksAgree;
    await this.runtime.catalogs.fresh();
  }

  async goTo(...times: string[]) {
    for (const now of times) {
      await this.setClocks(now);
      await wakeAccounts(this.runtime);
      await queueDueChecks(this.runtime);
      await this.settle();
    }
  }

  /** Waits until every event that is not held has arrived, and all billing work is done. */
  async settle() {
    await eventually(async () => {
      await this.stripe.events.idle();
      const calls = this.stripe.calls.length;
      const jobs = await this.runtime.prisma.job.findMany({ where: { kind: { in: JOB_KINDS } } });
      expect(jobs).toEqual([]);
      return this.stripe.events.underWayCount === 0 && calls === this.stripe.calls.length;
    }, 40_000);
  }

  async buyer(plan = "free", fields: object = { overrides: undefined }) {
    return this.buyerOf(await this.farebox.customer(plan, fields));
  }

  async subscriber(plan: string, interval: "month" | "year" = "month", card: CardKind = "pays") {
    const buyer = await this.buyer();
    this.stripe.pay(await buyer.checkoutFor(plan, interval), card);
    await this.settle();
    return buyer;
  }

  buyerOf(customer: Customer) {
    const { runtime, stripe, farebox } = this;
    const accountId = customer.id;
    const billing = () => readBilling(runtime, accountId);
    const stripeId = async () => (await billing()).customerId ?? "none";
    const choose = (plan: string, more = {}) => changePlan(runtime, MEMBER, { accountId, plan, ...more });
    const order = async (block: number, requestId = newId("req")) =>
      (await buyCredits(runtime, MEMBER, { accountId, pool: "api", block, requestId })).url;
    return {
      ...{ ...customer, billing, stripeId, choose, order },
      /** As the Billing page shows it. */
      async offer(plan: string, interval = "month") {
        const found = (await billing()).offers.find((each) => each.plan.id === plan && each.interval === interval);
        if (!found) throw new Error(`${plan} is not offered by the ${interval}`);
        return found;
      },
      async checkoutFor(plan: string, interval = "month") {
        const result = await choose(plan, { interval });
        if (result.outcome !== "redirect") throw new Error(`No checkout was opened: ${result.outcome}`);
        return result.url;
      },
      /** Gives the stored payment. */
      buy: async (block: number) => {
        stripe.pay(await order(block));
        await this.settle();
        return runtime.prisma.payment.findFirstOrThrow({ where: { accountId }, orderBy: { position: "desc" } });
      },
      autoTopUp: (block: number, capCents: bigint, threshold?: string) =>
        setAutoTopUp(runtime, MEMBER, { accountId, capCents, pools: [{ pool: "api", block, threshold }] }),
      use: async (credits: number) => expected(201, await customer.charge(credits)),
      edit: async (fields: object) => {
        expected(200, await farebox.seller("PATCH", `/accounts/${accountId}`, fields));
        await this.settle();
      },
      plan: async () => (await customer.usage()).plan,
      left: async () => (await customer.usage()).credits_remaining,
      cardWill: async (card: CardKind) => stripe.setCardBehaviour(await stripeId(), card),
      /** What the card was charged at the stand-in, oldest first. */
      async charged() {
        const id = await stripeId();
        const intents = Object.values(stripe.records.intents);
        return intents.filter((one) => one.customer === id && one.status === "succeeded").map(({ amount }) => amount);
      },
      async subscriptions() {
        const id = await stripeId();
        return Object.values(stripe.records.subscriptions).filter((one) => one.customer === id);
      },
      /** As the Billing page lists them, but oldest first. */
      async payments() {
        const { payments } = await listPayments(runtime, { accountId, limit: 100 });
        return payments.map(({ kind, status, cents }) => `${kind} ${status} ${cents}`).reverse();
      },
      alerts: (kind: string) => runtime.prisma.alert.count({ where: { accountId, kind } }),
    };
  }

  /** By payment intent: what was taken, and what is left of it after refunds and lost disputes. */
  private async recordedPayments() {
    const payments = await readPayments(this.runtime.prisma, { where: { status: "paid" } });
    return Object.fromEntries(
      payments.flatMap((payment) => {
        const { cashCents, cashLeftCents } = totalsOf(payment);
        return cashCents > 0n && payment.paymentIntentId
          ? [[payment.paymentIntentId, [cashCents, cashLeftCents].map(Number)]]
          : [];
      }),
    );
  }

  private paymentsAtStripe() {
    const taken = Object.values(this.stripe.records.intents).filter(({ status }) => status === "succeeded");
    return Object.fromEntries(taken.map(({ id, amount }) => [id, [amount, this.stripe.keptAmount(id)]]));
  }

  /** So that one test's subscriptions do not renew in the next. */
  private async closeAccounts() {
    this.stripe.events.delivery = "held";
    for (const { id } of await this.runtime.prisma.account.findMany({ where: { closedAt: null } })) {
      await this.runtime.ledger.transact(id, (account) => account.apply({ type: "close" }));
    }
    await this.settle();
    this.stripe.events.takeHeld();
  }

  private watchTransactions() {
    const transaction = new AsyncLocalStorage<{ open: boolean }>();
    const { prisma } = this.runtime;
    const begin = prisma.$transaction.bind(prisma) as (work: unknown, options?: unknown) => Promise<unknown>;
    const watched = (work: unknown, options?: unknown) => {
      const state = { open: true };
      return transaction.run(state, () => begin(work, options).finally(() => (state.open = false)));
    };
    Object.assign(prisma, { $transaction: watched });
    // A job that a transaction wakes is no part of it.
    const { outbox } = this.runtime;
    const wake = outbox.wake.bind(outbox);
    outbox.wake = () => transaction.run({ open: false }, wake);
    const onRequest = (message: unknown) => {
      const { request } = message as { request: { path: string } };
      if (transaction.getStore()?.open) this.sentInTransaction.push(request.path);
    };
    listenTo("undici:request:create", onRequest);
    // A storage that stays on slows down every promise of the files that run later.
    return () => {
      unsubscribe("undici:request:create", onRequest);
      transaction.disable();
    };
  }
}

async function openInProcess(options: SiteOptions): Promise<Opened> {
  const farebox = await startFarebox(options);
  return { farebox, runtime: farebox.runtime, stop: farebox.stop };
}
