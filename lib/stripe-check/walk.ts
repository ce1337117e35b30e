import { isDeepStrictEqual } from "node:util";
import type Stripe from "stripe";
import { refreshBilling } from "@/lib/billing";
import type { StripeApi } from "@/lib/billing/stripe/client";
import { setTestClock } from "@/lib/installation/set-test-clock";
import { formatMoney } from "@/lib/kit/format";
import { HOUR_MS, type Instant, isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import type { Plans } from "./catalog";
import type { CheckAccount } from "./check-account";
import type { SandboxCustomer } from "./sandbox";

/** Stripe collects a renewal about an hour after its period has begun. */
const COLLECTED_AFTER_MS = 2 * HOUR_MS;

export interface Stage {
  runtime: Runtime;
  tag: string;
  signal: AbortSignal;
  /** Resolves once none of billing's jobs is due or running. */
  drain(): Promise<void>;
}

export function expectSame<T>(what: string, found: T, expected: T): void {
  if (!isDeepStrictEqual(found, expected)) throw new Error(`${what}: expected ${expected}, but found ${found}.`);
}

export function expectTime(what: string, found: Instant | null, expected: Instant): void {
  expectSame(what, found === null ? "none" : isoTime(found), isoTime(expected));
}

export function expectAmounts(what: string, found: number[], expected: number[]): void {
  const words = (amounts: number[]): string =>
    amounts.map((cents) => formatMoney(BigInt(cents), "usd")).join(" and ") || "nothing";
  expectSame(what, words(found), words(expected));
}

/** One subscriber seen from both sides, with the moves that the steps share. */
export class Walk {
  private chargedCents = 0;

  constructor(
    readonly stage: Stage,
    readonly stripe: StripeApi,
    readonly plans: Plans,
    readonly customer: SandboxCustomer,
    readonly account: CheckAccount,
  ) {}

  /** Does what Stripe's events would have Farebox do. A job that fails is the step's failure. */
  async settle(): Promise<void> {
    await this.stage.drain();
    await refreshBilling(this.stage.runtime, this.account.accountId);
    await this.stage.drain();
    const failed = await this.stage.runtime.prisma.job.findFirst({ where: { lastError: { not: null } } });
    if (failed) throw new Error(`The job ${failed.kind} failed: ${failed.lastError}`);
  }

  /** Moves both clocks past the end of the period, and past the collection of its renewal. */
  async endPeriod(): Promise<void> {
    await this.goTo((await this.customer.subscription()).renewsAt + COLLECTED_AFTER_MS);
  }

  async goTo(time: Instant): Promise<void> {
    await this.customer.advanceTo(time, this.stage.signal);
    await setTestClock(this.stage.runtime, time);
    await this.settle();
  }

  /** Stripe has charged just this since the last look, and Farebox's records add up to the same. */
  async expectCharged(...cents: number[]): Promise<void> {
    expectAmounts("Charged at Stripe", await this.customer.newCharges(), cents);
    for (const each of cents) this.chargedCents += each;
    expectAmounts("Recorded as paid in all", [(await this.account.state()).paidCents], [this.chargedCents]);
  }

  /** Stripe has charged just `cents`, and the account is on this plan, which is paid until Stripe's next renewal. */
  async expectPaidUp(plan: string, ...cents: number[]): Promise<void> {
    await this.expectCharged(...cents);
    const state = await this.account.state();
    expectSame("The account's plan", state.plan, plan);
    expectTime("The end of the paid period", state.paidThrough, (await this.customer.subscription()).renewsAt);
  }

  /** Runs a change that must wait for the renewal: Stripe charges nothing, and the renewal stays where it is. */
  async expectDeferred(change: () => Promise<unknown>): Promise<void> {
    const { renewsAt } = await this.customer.subscription();
    await change();
    await this.settle();
    await this.expectCharged();
    expectTime("The next renewal", (await this.customer.subscription()).renewsAt, renewsAt);
  }

  /** Expires the account's one open checkout, as a day without payment would. */
  async expireCheckout(account: CheckAccount): Promise<Stripe.Checkout.Session> {
    const { sessions } = this.stripe.checkout;
    const { customerId } = await account.state();
    const [session] = customerId ? (await sessions.list({ customer: customerId, status: "open" })).data : [];
    if (!session) throw new Error("Farebox opened no checkout at Stripe.");
    expectSame("The checkout's status", (await sessions.expire(session.id)).status, "expired");
    return session;
  }
}
