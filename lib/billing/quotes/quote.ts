import type { PlanTerms } from "@/lib/catalog/types";
import { maxOf, pow10 } from "@/lib/kit/amounts";
import { FareboxError } from "@/lib/kit/errors";
import { currencyDecimals } from "@/lib/kit/money";
import type { Instant } from "@/lib/kit/time";
import { presentTerms, termsOf } from "@/lib/ledger/core/plans";
import type { Interval, RenewalPrice, Timeline } from "@/lib/ledger/timeline";
import { trialEndOf } from "@/lib/ledger/timeline";
import { type Books, isForPeriod } from "../books/types";
import { openOverageCents } from "../spending/overage";
import { fingerprint } from "../timeline/fingerprint";
import { nextRenewal } from "../timeline/phases";
import type { Change, ChangeKind } from "./change";
import { type Effects, effectsOf, type PoolChange, poolChangesOf } from "./effects";

/** What a change costs and does. Dialogs, the API and the invoice all take their amounts from here, before tax. */
export interface Quote {
  /** A confirmation sends the id back. The id changes with the kind, and with any amount, date, term or effect. */
  id: string;
  kind: ChangeKind;
  /** Why the change cannot be made now. */
  blocked: string | null;
  /** The terms that will apply, negotiated ones included. */
  terms: PlanTerms;
  /** What each renewal on those terms bills. Null where nothing is billed. */
  price: RenewalPrice | null;
  /** Null means now, or once paid for. An `upgrade_later` begins when the renewal at this time is paid. */
  startsAt: Instant | null;
  /** What the plan itself costs now. */
  dueNowCents: bigint;
  /** The overage so far, where the change has it invoiced at once. */
  overageNowCents: bigint;
  /** What Stripe adds from earlier invoices that were too small to charge, or below 0 takes from a credit balance. */
  balanceCents: bigint;
  /** The sum of the three amounts above, which is what the card is charged. */
  chargedNowCents: bigint;
  /** The renewal after the change. Null if none will come, and for a first subscription, whose day is not yet known. */
  nextBill: Bill | null;
  pools: PoolChange[];
  effects: Effects;
}

export interface Bill {
  at: Instant;
  plan: string;
  planName: string;
  interval: Interval;
  priceCents: bigint;
}

export function nextBillOf({ account, subscription }: Books, timeline: Timeline): Bill | null {
  const renewal = nextRenewal(timeline, subscription, account.now);
  if (!renewal) return null;
  const { at, phase, price } = renewal;
  const { id: plan, name: planName } = phase.plan.base;
  return { at, plan, planName, interval: price.interval, priceCents: price.cents };
}

/** The one function that prices a change. */
export function quoteChange(books: Books, change: Change): Quote {
  const { account } = books;
  const { catalog, standing, now } = account;
  const { kind, phase, timeline, dueNowCents, blocked } = change;
  const terms = trialEndOf(timeline)
    ? presentTerms(catalog, timeline, standing.controls)
    : termsOf(catalog, phase.plan, phase.overrides, standing.controls);
  const startsAt = phase.from > now ? phase.from : null;
  const newCycle = kind === "subscribe" && catalog.cycleAnchor === "subscription";
  const endsOverage = startsAt === null && (newCycle || terms.overage.size === 0);
  const overageNowCents = endsOverage ? openOverageCents(account) : 0n;
  const invoiced = dueNowCents + overageNowCents;
  const balance = invoiced > 0n ? balanceAfterVoiding(books, kind) : 0n;
  const balanceCents = maxOf(-invoiced, balance);
  const nextBill = kind === "subscribe" ? null : nextBillOf(books, timeline);
  const effects = effectsOf(account, change, terms);
  const resetsBy = startsAt !== null && startsAt >= account.cycle.end ? startsAt : null;

  // Calls go on while the dialog is open, so overage may grow by less than one major unit and the quote still hold.
  const overageStep = overageNowCents / pow10(currencyDecimals(catalog.currency));
  const id = fingerprint([
    kind,
    standing.terms,
    terms,
    phase.price,
    startsAt,
    nextBill,
    effects,
    dueNowCents,
    overageStep,
    balance,
  ]);
  return {
    id,
    kind,
    blocked,
    terms,
    price: phase.price,
    startsAt,
    nextBill,
    effects,
    dueNowCents,
    overageNowCents,
    balanceCents,
    chargedNowCents: invoiced + balanceCents,
    pools: poolChangesOf(account, terms, newCycle || effects.trialEnds ? now : resetsBy),
  };
}

/** A change voids the open invoices that it replaces, and Stripe then puts their part back on the customer's balance. */
function balanceAfterVoiding({ customer, payments }: Books, change: ChangeKind): bigint {
  const endsRenewal = change === "cancel" || change === "keep";
  return payments
    .filter(
      ({ status, kind, dueAt }) =>
        status === "open" && !dueAt && (kind === "upgrade" || (endsRenewal && isForPeriod({ kind }))),
    )
    .reduce((sum, { balanceCents }) => sum + balanceCents, customer?.balanceCents ?? 0n);
}

/** Refuses a quote that has changed since it was shown. A caller that showed no quote passes no `shownId`. */
export function requireQuote(quote: Quote, shownId: string | undefined): void {
  if (shownId !== undefined && shownId !== quote.id) throw quoteChanged();
  if (quote.blocked) throw new FareboxError("conflict", quote.blocked);
}

export function quoteChanged(): FareboxError {
  const message =
    "The plan, its price or its dates have changed since this was shown, so nothing was done. Look again.";
  return new FareboxError("conflict", message, { parameter: "quote" });
}
