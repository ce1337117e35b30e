import { closeAccount, extendTrial, grantCredits, startOwnTrial } from "@/lib/accounts";
import { orderMove } from "@/lib/admin/catalog/move-accounts";
import * as billing from "@/lib/billing";
import { changeTerms, previewTerms } from "@/lib/billing";
import { totalsOf } from "@/lib/billing/books/money";
import { readPayments } from "@/lib/billing/books/read-books";
import { isUnsettled } from "@/lib/billing/books/types";
import { openOverageCents } from "@/lib/billing/spending";
import { failureOf } from "@/lib/billing/stripe/client";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import { isFareboxError } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { trialOf } from "@/lib/ledger/timeline";
import type { Figures } from "@/lib/revenue";
import type { Runtime } from "@/lib/runtime";
import { MEMBER } from "../../../support/actors";
import { catalogSource, overridesOf } from "../price-list";
import type { Answer, Choice, Host, Price, Quote, Report, Subject } from "../subject";

const ADMIN = { kind: "admin", name: "admin@example.com" } as const;

const KINDS: Partial<Record<billing.Quote["kind"], Quote["kind"]>> = {
  ...{ subscribe: "subscribe", upgrade: "upgrade", upgrade_later: "upgrade_later" },
  ...{ downgrade: "next_period", interval: "next_period", cancel: "cancel", keep: "keep", free: "free" },
};

/** Any other error than one meant for users fails the story. */
const answered = (work: Promise<unknown>): Promise<Answer> =>
  work.then(
    (result) => ({ url: (result as { url?: string } | undefined)?.url }),
    (error) => (isFareboxError(error) ? { refused: error.message } : Promise.reject(error)),
  );

const sizeOf = (block: number | "pack") => ({ pool: "api", ...(block === "pack" ? { pack: block } : { block }) });

const priceOf = (bill: billing.Bill): Price => ({ cents: Number(bill.priceCents), interval: bill.interval });

export function reportOf(figures: Figures): Report & { cash: number } {
  const shown = Object.entries(figures).filter(([name]) => !/^(recurring|earned|tax)/.test(name));
  return Object.fromEntries(shown.map(([name, cents]) => [name, Number(cents)])) as Report & { cash: number };
}

/** The workflows that the portal, the console and the API call, on whichever runtime. */
export function fareboxSide(runtime: Runtime, accountId: string): Omit<Subject, keyof Host> {
  const { prisma, ledger, catalogs } = runtime;
  const errors: string[] = [];
  runtime.log.error = (fields: unknown) => {
    const { err } = fields as { err?: Error };
    // The stories make Stripe fail, and nothing else. The scheduled check rightly logs a difference meanwhile.
    if (err && !failureOf(err)) errors.push(String(err.stack));
  };

  /** Quoting every plan is most of a page's work, so the page is shown a catalog with only the plans in question. */
  async function readPage(plan?: string): Promise<billing.Billing> {
    const view = await ledger.read(accountId);
    const plans = new Map(
      [...view.catalog.plans].filter(([id]) => ["free", view.standing.terms.id, plan].includes(id)),
    );
    const narrowed = { read: async () => ({ ...view, catalog: { ...view.catalog, plans } }) };
    return billing.readBilling({ ...runtime, ledger: narrowed as unknown as Runtime["ledger"] }, accountId);
  }

  function shownFor(page: billing.Billing, choice: Choice): billing.Quote | null | undefined {
    if (typeof choice === "string") return page[choice];
    const offer = page.offers.find(({ plan, interval }) => plan.id === choice.plan && interval === choice.interval);
    // The present plan's button is Keep, which has a step of its own.
    return offer?.quote.kind === "keep" ? null : (choice.later && offer?.later) || offer?.quote;
  }

  function confirm(choice: Choice, quote: string): Promise<unknown> {
    if (choice === "cancel") return billing.cancelSubscription(runtime, MEMBER, accountId, quote);
    if (choice === "keep") return billing.keepPlan(runtime, MEMBER, accountId, quote);
    const { plan, interval, later } = choice;
    return billing.changePlan(runtime, MEMBER, {
      accountId,
      plan,
      interval,
      when: later ? "next_period" : "now",
      quote,
    });
  }

  return {
    async portal() {
      const { account, subscription, problem } = await readPage();
      const stored = await prisma.subscription.findFirst({ where: { accountId } });
      const { allowance = 0n, drawn = 0n } = account.balances.get("api") ?? {};
      const grants = await prisma.grant.findMany({ where: { accountId } });
      const kept = (some: typeof grants) =>
        some.reduce((sum, { credits, takenBack, owed }) => sum + Number(credits - takenBack - owed), 0);
      const bill = subscription?.nextBill;
      return {
        plan: account.standing.terms.id,
        allowance: Number(allowance),
        trialEnd: trialOf(account.standing.timeline)?.end ?? null,
        allowanceLeft: Number(allowance) - Number(drawn),
        next: bill ? { ...priceOf(bill), at: bill.at, totalCents: Number(bill.totalCents) } : null,
        ended: stored?.status === "canceled" ? stored.stripeId : null,
        subscription: stored && { id: stored.stripeId, since: stored.since.getTime() },
        problem: problem?.message ?? null,
        openOverageCents: Number(openOverageCents(account)),
        cycleEnd: account.cycle.end,
        bought: kept(grants),
        frozen: kept(grants.filter(({ frozenAt }) => frozenAt)),
      };
    },
    async books() {
      const grants = await prisma.grant.findMany({ where: { accountId } });
      return (await readPayments(prisma, { where: { accountId }, orderBy: { position: "asc" } })).map((payment) => {
        const grant = grants.find(({ id }) => id === payment.grantId);
        const { totalCents, cashCents, returnedCents, refundedCents, writtenOffCents, dispute } = totalsOf(payment);
        return {
          ...{ id: payment.id, kind: payment.kind, bill: payment.invoiceId, paid: payment.status === "paid" },
          ...{ cents: Number(totalCents), cardCents: Number(cashCents), goneCents: Number(returnedCents) },
          ...{ unsettled: isUnsettled(payment), disputed: dispute === "open", askedCents: Number(payment.cents) },
          credits: Number(payment.units ?? 0),
          issued: payment.money.some(({ kind }) => kind === "invoice"),
          givenAs: grant ? Number(grant.seq) : null,
          sent: payment.dueAt !== null,
          overdue: payment.status === "open" && payment.lateness !== null,
          waivedCents: Number(refundedCents + writtenOffCents),
          isPack: payment.pack !== null,
        };
      });
    },
    problems: async () => [...errors, ...(await billing.verifyMoney(runtime)).map(({ message }) => message)],
    async quote(choice) {
      const page = await readPage(typeof choice === "string" ? undefined : choice.plan);
      const shown = shownFor(page, choice);
      const kind = shown && KINDS[shown.kind];
      if (!shown || !kind || shown.blocked || page.account.standing.closedAt !== null) return null;
      return {
        ...{ kind, planCents: Number(shown.dueNowCents), overageCents: Number(shown.overageNowCents) },
        chargedCents: Number(shown.chargedNowCents),
        price: shown.price && { cents: Number(shown.price.cents), interval: shown.price.interval },
        at: shown.startsAt,
        confirm: () => answered(confirm(choice, shown.id)),
      };
    },
    async buy(block) {
      const { topUps, packs } = await readPage();
      const shownCents =
        block === "pack" ? packs[0]?.pack.cents : topUps[0]?.blocks.find(({ credits }) => credits === block)?.cents;
      const order = { accountId, ...sizeOf(block), requestId: newId("req"), shownCents };
      return { ...(await answered(billing.buyCredits(runtime, MEMBER, order))), shownCents: Number(shownCents) };
    },
    startTrial: (plan) => answered(startOwnTrial(runtime, MEMBER, accountId, plan)),
    extendTrial: (days) => answered(ledger.transact(accountId, (locked) => extendTrial(runtime, locked, ADMIN, days))),
    autoTopUp: (block, cap) =>
      answered(billing.setAutoTopUp(runtime, MEMBER, { accountId, capCents: BigInt(cap), pools: [sizeOf(block)] })),
    async use(credits) {
      const { version, defaultPool } = catalogs.current;
      const units = BigInt(credits);
      const call = { catalogVersion: version, pool: defaultPool, operation: null, keyId: null, units };
      const cost = { units, breakdown: { base: credits, variable: 0, description: "" } };
      return ledger.submit(accountId, { type: "charge", call, cost }).then(
        ({ entry }) => ({ id: entry.id, bought: Number(entry.fromGrants), overage: Number(entry.fromOverage) }),
        (error) => (isFareboxError(error) ? null : Promise.reject(error)),
      );
    },
    reverse: (entryId) => answered(ledger.transact(accountId, (locked) => locked.apply({ type: "reverse", entryId }))),
    async admin({ plan, deal, pending, end, interval }) {
      const change = {
        plan,
        overrides: deal && overridesOf(deal),
        pendingChange: pending,
        endSubscription: end,
        interval,
      };
      let shown: Price | null = null;
      const save = async () => {
        const { id: quote, nextBill } = await previewTerms(prisma, await ledger.read(accountId), change);
        shown = nextBill && priceOf(nextBill);
        await ledger.transact(accountId, (locked) => changeTerms(locked, ADMIN, { ...change, quote }));
      };
      return { ...(await answered(save())), shown };
    },
    async refund(paymentId, cents) {
      const order = { accountId, paymentId, cents: BigInt(cents), requestId: newId("req") };
      const answer = await answered(billing.refundPayment(runtime, order));
      return answer.refused?.startsWith("The refund is ordered") ? {} : answer;
    },
    byInvoice: ({ days, grace, start }) =>
      answered(billing.setInvoicing(runtime, ADMIN, { accountId, daysUntilDue: days, graceDays: grace, start })),
    byCard: () => answered(billing.endInvoicing(runtime, ADMIN, accountId)),
    invoiceCredits(paymentId, { credits, cents, endsAt, grantOn }) {
      const order = {
        paymentId,
        credits,
        amount: (cents / 100).toFixed(2),
        expiresAt: endsAt,
        daysUntilDue: 10,
        grantOn,
      };
      return answered(ledger.transact(accountId, (locked) => billing.invoiceCredits(runtime, locked, ADMIN, order)));
    },
    paidElsewhere({ credits, cents, endsAt }) {
      const paid = { amount: (cents / 100).toFixed(2), reference: "Transfer" };
      const grant = { credits, reason: "Order", expiresAt: endsAt, paid };
      return answered(ledger.transact(accountId, (locked) => grantCredits(locked, ADMIN, grant)));
    },
    settleInvoice: (payment, as) => answered(billing.settleInvoice(runtime, ADMIN, payment, as)),
    publish(edition) {
      const publication = { source: catalogSource(edition), by: ADMIN.name };
      return answered(
        prisma.$transaction((tx) => publishCatalog(runtime, tx, publication)).then(() => catalogs.fresh()),
      );
    },
    move: (plan, keep) =>
      answered(orderMove(runtime, ADMIN, { plan, version: catalogs.current.version, keepPrice: keep || undefined })),
    close: () => ledger.transact(accountId, (locked) => closeAccount(locked, ADMIN)),
  };
}
