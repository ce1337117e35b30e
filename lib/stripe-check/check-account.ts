import { createAccount } from "@/lib/accounts";
import * as billing from "@/lib/billing";
import { isFareboxError } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { chargeOrder } from "@/lib/metering/charge-order";
import type { Runtime } from "@/lib/runtime";
import { PRICES } from "./catalog";

export const CUSTOMER = { kind: "member", name: "farebox stripe check" } as const;
export const ADMIN = { kind: "admin", name: "farebox stripe check" } as const;

/** One account in the throwaway database. Each method is something that its owner or an admin can do. */
export class CheckAccount {
  private constructor(
    private readonly runtime: Runtime,
    readonly accountId: string,
  ) {}

  /** Without `customer`, Farebox makes one at the first purchase. */
  static async open(
    runtime: Runtime,
    { customer, ...fields }: { name: string; plan: string; email?: string; customer?: string },
  ): Promise<CheckAccount> {
    const adoption = await billing.prepareAdoption(runtime, { plan: fields.plan, customer });
    return runtime.prisma.$transaction(async (tx) => {
      const account = await createAccount(runtime, tx, ADMIN, fields);
      await adoption?.store(account);
      return new CheckAccount(runtime, account.id);
    });
  }

  /** Confirms the change as the Billing page offers it, and gives the cents that the page shows as due now. */
  async choose(plan: string, interval: "month" | "year" = "month"): Promise<number> {
    const { runtime, accountId } = this;
    const { offers } = await billing.readBilling(runtime, accountId);
    const quote = offers.find((offer) => offer.plan.id === plan && offer.interval === interval)?.quote;
    if (!quote) throw new Error(`The Billing page does not offer ${plan} by the ${interval}.`);
    await billing.changePlan(runtime, CUSTOMER, { accountId, plan, interval, quote: quote.id });
    return Number(quote.chargedNowCents);
  }

  /** Null removes the negotiated price. */
  async negotiatePrice(price: string | null): Promise<void> {
    const overrides = price === null ? null : { price };
    await this.runtime.ledger.transact(this.accountId, (account) => billing.changeTerms(account, ADMIN, { overrides }));
  }

  async openCreditsCheckout(): Promise<void> {
    const purchase = { accountId: this.accountId, pool: "api", block: PRICES.block, requestId: newId("req") };
    await billing.buyCredits(this.runtime, CUSTOMER, purchase);
  }

  async turnOnAutoTopUp(): Promise<void> {
    const pools = [{ pool: "api", block: PRICES.block }];
    await billing.setAutoTopUp(this.runtime, CUSTOMER, { accountId: this.accountId, capCents: 10_000n, pools });
  }

  /** Makes a call that costs `credits`. Gives "served", or the reason for its refusal. */
  async call(credits: number): Promise<string> {
    try {
      await chargeOrder(this.runtime, { accountId: this.accountId, keyId: null }, { credits: String(credits) });
      return "served";
    } catch (error) {
      if (!isFareboxError(error) || !error.details.reason) throw error;
      return String(error.details.reason);
    }
  }

  async refundTopUp(cents: number): Promise<void> {
    const { runtime, accountId } = this;
    const { payments } = await billing.listPayments(runtime, { accountId });
    const paymentId = payments.find(({ kind, status }) => kind === "auto_top_up" && status === "paid")?.id ?? "";
    await billing.refundPayment(runtime, { accountId, paymentId, cents: BigInt(cents), requestId: newId("req") });
  }

  async state(): Promise<AccountState> {
    const { runtime, accountId } = this;
    const { account, subscription, customerId, unpaid } = await billing.readBilling(runtime, accountId);
    const { payments } = await billing.listPayments(runtime, { accountId, limit: 100 });
    return {
      customerId,
      plan: account.standing.terms.id,
      paidThrough: subscription?.paid.through.getTime() ?? null,
      credits: Number(account.balances.get("api")?.remaining),
      unpaid: unpaid.length,
      paidCents: Number(payments.reduce((sum, { paidCents }) => sum + paidCents, 0n)),
    };
  }
}

interface AccountState {
  customerId: string | null;
  plan: string;
  paidThrough: number | null;
  credits: number;
  /** How many invoices await the customer. */
  unpaid: number;
  /** All that Farebox has recorded as paid, before refunds. */
  paidCents: number;
}
