import clsx from "clsx";
import { Check, Minus } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, Card, Notice, Tabs } from "@/components/ui";
import { SupportText } from "@/components/ui/support";
import type { FormAction } from "@/lib/auth/form-state";
import type { CheaperPlan, PlanOffer } from "@/lib/billing";
import { describeBenefits } from "@/lib/catalog/describing/describe-terms";
import { describeTrial } from "@/lib/catalog/terms/trial";
import { formatMoney } from "@/lib/kit/format";
import { trialEndOf } from "@/lib/ledger/timeline";
import { ChangePlanDialog } from "./change-plan-dialog";
import { StartTrialDialog, type Trials } from "./start-trial-dialog";
import { type BillingView, priceText } from "./wording";

const INTERVALS = [
  ["month", "Monthly"],
  ["year", "Yearly"],
] as const;

interface Props extends BillingView {
  interval?: PlanOffer["interval"];
  /** The plan that was chosen on the pricing page, whose dialog opens. */
  chosen?: unknown;
  cheaper: CheaperPlan | null;
  trials: Trials;
  change: FormAction<undefined>;
}

export function PlanChoices({ billing, timeZone, interval: asked, chosen, cheaper, trials, change }: Props): ReactNode {
  const canMove =
    billing.paymentsOn || trials.plans.length > 0 || billing.offers.some(({ quote }) => quote.kind === "free");
  // A seller who sells only packs has one plan, and the account is on it.
  const isOnlyPlan = billing.packs.length > 0 && billing.offers.every(({ quote }) => quote.kind === "current");
  if (!canMove || billing.offers.length === 0 || isOnlyPlan) return null;
  const yearly = new Set(billing.offers.filter((offer) => offer.interval === "year").map(({ plan }) => plan.id));
  const interval = asked ?? billing.account.standing.timeline.present.price?.interval ?? "month";
  // A plan with no yearly price stays in the row at its monthly one.
  const offers = billing.offers.filter((offer) => offer.interval === interval || !yearly.has(offer.plan.id));
  const tabs = INTERVALS.map(([value, label]) => {
    return { href: `/dashboard/billing?interval=${value}`, label, current: value === interval };
  });
  return (
    <Card
      id="plans"
      title="Plans"
      description={
        <a className="link" href="/pricing">
          Compare every limit and price
        </a>
      }
      actions={yearly.size > 0 && <Tabs variant="segmented" label="Billing period" tabs={tabs} />}
    >
      <div className="space-y-4">
        {trials.chosen !== undefined && trials.plans.length === 0 && !trialEndOf(billing.account.standing.timeline) && (
          <Notice title="This account cannot start a trial">
            There is one trial for each account and email address, and only while the account pays nothing.
          </Notice>
        )}
        {cheaper && (
          <Notice title={`${cheaper.plan.name} would have been cheaper`}>
            Your last 30 days come to {priceText(billing, cheaper.cents)} on {cheaper.plan.name} and to{" "}
            {priceText(billing, cheaper.presentCents)} on your plan, with any credits needed on top. Its limits may
            differ.
          </Notice>
        )}
        <ul
          className={clsx("grid gap-3 sm:grid-cols-2", offers.length % 4 === 0 ? "xl:grid-cols-4" : "lg:grid-cols-3")}
        >
          {offers.map((offer) => (
            <Offer
              key={offer.plan.id}
              isChosen={offer.plan.id === chosen}
              {...{ billing, timeZone, offer, trials, change }}
            />
          ))}
        </ul>
      </div>
    </Card>
  );
}

function Offer({
  billing,
  timeZone,
  offer,
  change,
  isChosen,
  trials,
}: BillingView & { offer: PlanOffer; isChosen: boolean; trials: Trials; change: FormAction<undefined> }): ReactNode {
  const { catalog, standing } = billing.account;
  const { subscription } = billing;
  const { quote } = offer;
  const current = quote.kind === "current" || quote.kind === "keep";
  const isTried = trialEndOf(standing.timeline) !== null && offer.plan.id === standing.terms.id;
  const trial = trials.plans.includes(offer.plan.id) ? describeTrial(catalog, offer.plan) : null;
  const next = subscription?.change;
  const coming =
    quote.kind === "cancel"
      ? subscription?.cancelled &&
        offer.plan.id === (next?.source === "cancellation" ? next.plan.id : catalog.signupPlan)
      : next?.plan.id === offer.plan.id && next.price?.interval === offer.interval;
  const offered =
    (billing.paymentsOn || quote.kind === "free") &&
    !current &&
    !quote.blocked &&
    (!coming || quote.kind === "upgrade");
  return (
    <li className={clsx("flex flex-col gap-3 rounded-lg border p-4", current && "border-accent bg-accent-soft/40")}>
      <div>
        <div className="flex items-center justify-between gap-2">
          <h3 className="font-semibold">{offer.plan.name}</h3>
          {isTried && <Badge tone="info">On trial</Badge>}
          {current ? <Badge tone="brand">Your plan</Badge> : coming && <Badge tone="info">Next</Badge>}
        </div>
        <p className="mt-1 text-muted">
          <span className="font-semibold text-ink text-xl tracking-tight">
            {formatMoney(offer.priceCents, catalog.currency, { trim: true })}
          </span>{" "}
          a {offer.interval}
        </p>
        {offer.plan.description && <p className="mt-1 text-[13px] text-muted">{offer.plan.description}</p>}
      </div>
      <ul className="flex-1 space-y-1 text-[13px] text-muted">
        {[
          ...describeBenefits(catalog, current ? standing.terms : quote.terms),
          ...offer.plan.features,
          ...(trial ? [trial] : []),
        ].map((benefit) => (
          <li key={benefit} className="flex gap-1.5">
            <Check aria-hidden className="mt-0.5 size-3.5 shrink-0 text-ok" />
            {benefit}
          </li>
        ))}
        {!(current ? standing.terms : quote.terms).apiAccess && (
          <li className="flex gap-1.5">
            <Minus aria-hidden className="mt-0.5 size-3.5 shrink-0" /> No API access
          </li>
        )}
      </ul>
      {!current && !coming && quote.blocked && (
        <p className="text-muted text-xs">
          <SupportText text={quote.blocked} />
        </p>
      )}
      <StartTrialDialog plan={offer.plan} {...{ billing, timeZone, trials }} />
      <ChangePlanDialog startsOpen={isChosen && offered} {...{ billing, timeZone, offer, offered, change }} />
    </li>
  );
}
