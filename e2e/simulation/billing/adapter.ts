import Stripe from "stripe";
import { startFarebox } from "@/e2e/support/start-farebox";
import { createAccount } from "@/lib/accounts";
import { changeTerms, closeAccount } from "@/lib/admin";
import { orderMove } from "@/lib/admin/catalog/move-accounts";
import * as billing from "@/lib/billing";
import { type StandIn, startStandIn } from "@/lib/billing/stand-in";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import { isFareboxError } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { verifyLedger } from "@/lib/ledger/verify";
import { catalogSource, overridesOf } from "./price-list";
import type { Answer, Open, Quote, Row, StripeSide, Subject } from "./subject";

const ADMIN = { kind: "admin", name: "admin@example.com" } as const;
Object.assign(Stripe.prototype, { getInitialNetworkRetryDelay: () => 0, getMaxNetworkRetryDelay: () => 0 });

const answered = (work: Promise<unknown>): Promise<Answer> =>
  work.then(
    (result) => ({ url: (result as { url?: string } | undefined)?.url }),
    (error) => {
      if (!isFareboxError(error)) throw error;
      return { refused: error.message };
    },
  );

function stripeSide(standIn: StandIn): StripeSide {
  const { records } = standIn;
  const customer = () => Object.keys(records.customers)[0] ?? "";
  const intent = (bill: string) => records.invoices[bill]?.intent ?? "";
  const allowed = (act: () => unknown) => {
    try {
      act();
      return true;
    } catch (error) {
      if (error instanceof Error && "status" in error) return false;
      throw error;
    }
  };
  const live = () => Object.values(records.subscriptions).filter(({ status }) => status !== "canceled");
  const disputeOf = (id: string | null) =>
    Object.values(records.disputes).find((each) => each.intent === id && each.status === "needs_response");
  const asCard = (card: string) => (card === "bank_debit" ? "pays" : card) as "pays";
  return {
    bills: () =>
      Object.values(records.invoices).map((invoice) => {
        const session = Object.values(records.sessions).find((each) => each.invoice === invoice.id);
        const [line] = invoice.lines;
        const price = records.prices[line?.price ?? ""];
        const paidCents = invoice.status === "paid" ? invoice.due : 0;
        return {
          ...{ id: invoice.id, status: invoice.status, subscription: invoice.subscription, paidCents },
          checkout: session ? `${standIn.url}/checkout/${session.id}` : null,
          period:
            line && price && invoice.reason !== "subscription_update"
              ? { start: line.start * 1000, end: line.end * 1000, interval: price.interval }
              : null,
          cents: invoice.lines.reduce((sum, { amount }) => sum + amount, 0),
          paidAt: invoice.paidAt && invoice.paidAt * 1000,
          goneCents: paidCents && paidCents - standIn.keptAmount(intent(invoice.id)),
          disputed: disputeOf(invoice.intent) !== undefined,
          processing: false,
        };
      }),
    upcoming: () =>
      live().flatMap(({ cancelAtPeriodEnd, price, periodEnd }) => {
        const { amount = 0, interval = "month" } = records.prices[price] ?? {};
        return cancelAtPeriodEnd ? [] : { cents: amount, interval, at: periodEnd * 1000 };
      }),
    nextDue: () =>
      1000 *
      Math.min(
        ...live().map(({ periodEnd }) => periodEnd),
        ...Object.values(records.invoices).map(({ advanceAt }) => advanceAt ?? Infinity),
      ),
    pay: (url, card) => allowed(() => standIn.pay(url, asCard(card))),
    payBill: (bill) => allowed(() => standIn.pay(`/invoice/${bill}`)),
    saveCard: (card) => allowed(() => standIn.replaceCard(customer(), asCard(card))),
    breakCard: (card) => allowed(() => standIn.setCardBehaviour(customer(), asCard(card))),
    settleDebit: () => false,
    refund: (bill, cents) => allowed(() => standIn.refund(intent(bill), cents)),
    creditNote: () => false,
    dispute: (bill, cents, inquiry) =>
      !inquiry && cents === standIn.keptAmount(intent(bill)) && allowed(() => standIn.openDispute(intent(bill))),
    closeDispute: (bill, won) => allowed(() => standIn.closeDispute(disputeOf(intent(bill))?.id ?? "", won ? "won" : "lost")),
    deleteDraft: (bill) => bill in records.invoices && delete records.invoices[bill],
    voidBill: (bill) => allowed(() => standIn.voidInvoice(bill)),
    cancelSubscription: () => allowed(() => standIn.cancelSubscription(live()[0]?.id ?? "")),
    failCalls: (fault) => standIn.intercept(fault),
    takeEvents: () => standIn.events.takeHeld().map((event) => async () => void (await standIn.events.deliver(event))),
  };
}

export const openOnPostgres: Open = async (edition, start) => {
  let now = start;
  const standIn = await startStandIn({ delivery: "held" });
  standIn.setClock(new Date(now));
  const env = { ...standIn.env, FAREBOX_TEST_CLOCK: "", FAREBOX_LOG_LEVEL: process.env.TEST_LOG ?? "silent" };
  const farebox = await startFarebox({ catalog: catalogSource(edition), env, timeSource: () => now });
  standIn.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
  const { runtime, worker } = farebox;
  const { prisma, ledger } = runtime;
  const { id: accountId } = await prisma.$transaction((tx) => createAccount(runtime, tx, { name: "S", plan: "free" }));
  const subject: Subject = {
    stripe: stripeSide(standIn),
    setTime(time) {
      now = time;
      standIn.setClock(new Date(now));
    },
    async work() {
      await worker.tasks.startDue();
      await worker.tasks.idle();
      await worker.drain();
    },
    async portal() {
      const { account, subscription } = await billing.readBilling(runtime, accountId);
      const balance = account.balances.get("api");
      const grants = await prisma.grant.findMany({ where: { accountId } });
      const sum = (some: typeof grants) => some.reduce((all, each) => all + Number(each.credits - each.takenBack - each.owed), 0);
      const next = subscription?.next;
      const state = await prisma.accountState.findUniqueOrThrow({ where: { accountId } });
      const { meterFromText } = await import("@/lib/ledger/store/meter-text");
      const unbilled = meterFromText(state.meter).pools.flatMap((pool) => pool.unbilled);
      return {
        plan: account.standing.terms.id,
        allowance: Number(balance?.allowance),
        allowanceLeft: Number((balance?.allowance ?? 0n) - (balance?.drawn ?? 0n)),
        next: next ? { cents: Number(next.priceCents), interval: next.interval, at: next.at.getTime() } : null,
        openOverageCents: unbilled.reduce((all, { rate, units }) => all + Math.round(Number(rate) * 100) * units, 0),
        cycleEnd: account.cycle.end,
        bought: sum(grants),
        frozen: sum(grants.filter(({ frozenAt }) => frozenAt)),
      };
    },
    books: async () =>
      (await prisma.payment.findMany({ where: { accountId } })).map((row) => ({
        ...{ id: row.id, kind: row.kind as Row["kind"], bill: row.invoiceId, paid: row.status === "paid" },
        ...{ paidCents: Number(row.paidCents), goneCents: Number(row.refundedCents + row.disputedCents) },
        credits: Number(row.units ?? 0),
      })),
    problems: async () => [
      ...(await verifyLedger(runtime)).problems.map((each) => JSON.stringify(each)),
      ...(await prisma.job.findMany({ where: { attempts: { gt: 0 } } })).map((job) => `${job.kind} keeps failing`),
    ],
    async quote(choice): Promise<Quote | null> {
      const { offers, subscription, account } = await billing.readBilling(runtime, accountId);
      if (account.standing.closedAt !== null) return null;
      const none = { planCents: 0, overageCents: 0, price: null, at: null };
      if (choice === "keep") {
        if (!subscription?.canResume && !subscription?.next?.changes) return null;
        return { ...none, kind: "keep", confirm: () => answered(billing.keepPlan(runtime, accountId)) };
      }
      if (choice === "cancel") {
        if (!subscription || subscription.cancelled) return null;
        const at = subscription.paidThrough.getTime();
        const confirm = () => answered(billing.cancelSubscription(runtime, accountId));
        return { ...none, kind: "cancel", at: at > now ? at : null, confirm };
      }
      const offer = offers.find(({ plan, interval }) => plan.id === choice.plan && interval === choice.interval);
      if (!offer || offer.blocked || offer.change === "current" || offer.change === "cancel") return null;
      const later = offer.change === "next_period" || (offer.change === "upgrade" && choice.later);
      const yearly = (cents: bigint, interval: string) => cents * (interval === "year" ? 1n : 12n);
      const dearer = subscription && subscription.plan !== choice.plan && yearly(offer.priceCents, offer.interval) > yearly(subscription.priceCents, subscription.interval);
      const shown = { shownCents: offer.dueNowCents, shownPriceCents: offer.priceCents };
      const when = choice.later ? "next_period" : "now";
      return {
        ...none,
        kind: later && dearer ? "upgrade_later" : offer.change,
        planCents: later ? 0 : Number(offer.dueNowCents),
        price: { cents: Number(offer.priceCents), interval: offer.interval },
        at: later ? (offer.nextPeriodAt?.getTime() ?? null) : null,
        confirm: () => answered(billing.changePlan(runtime, { accountId, ...choice, when, ...shown })),
      };
    },
    async buy(block) {
      const { topUps } = await billing.readBilling(runtime, accountId);
      const shownCents = topUps[0]?.blocks.find(({ credits }) => credits === block)?.cents;
      const order = { accountId, pool: "api", block, requestId: newId("req"), shownCents };
      return { ...(await answered(billing.buyCredits(runtime, order))), shownCents: Number(shownCents) };
    },
    autoTopUp: (block, cap) =>
      answered(billing.setAutoTopUp(runtime, { accountId, capCents: BigInt(cap), pools: [{ pool: "api", block }] })),
    async use(credits) {
      const catalog = runtime.catalogs.current;
      const units = BigInt(credits);
      const call = { catalogVersion: catalog.version, pool: catalog.defaultPool, operation: null, keyId: null, units };
      const cost = { units, breakdown: { base: credits, variable: 0, description: "" } };
      try {
        const { entry } = await ledger.submit(accountId, { type: "charge", call, cost });
        return { id: entry.id, overage: Number(entry.fromOverage) };
      } catch (error) {
        if (!isFareboxError(error)) throw error;
        return null;
      }
    },
    reverse: (entryId) => answered(ledger.transact(accountId, (account) => account.apply({ type: "reverse", entryId }))),
    admin: ({ plan, deal, end, pending, interval }) =>
      end || pending || interval
        ? Promise.resolve({ refused: "skip" })
        : answered(ledger.transact(accountId, (account) => changeTerms(account, ADMIN, { plan, overrides: deal && overridesOf(deal) }))),
    refund: (paymentId, cents) =>
      answered(billing.refundPayment(runtime, { accountId, paymentId, cents: BigInt(cents), requestId: newId("req") })),
    publish: (next) =>
      answered(
        prisma
          .$transaction((tx) => publishCatalog(runtime, tx, { source: catalogSource(next), by: ADMIN.name }))
          .then(() => runtime.catalogs.fresh()),
      ),
    move: (plan) => answered(orderMove(runtime, ADMIN, { plan, version: runtime.catalogs.current.version })),
    close: () => ledger.transact(accountId, (account) => closeAccount(account, ADMIN)),
    async stop() {
      await farebox.stop();
      await standIn.close();
    },
  };
  return subject;
};
