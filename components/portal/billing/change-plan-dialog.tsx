import type { ReactNode } from "react";
import { ConfirmDialog } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import type { PlanOffer, Quote } from "@/lib/billing";
import { formatDate } from "@/lib/kit/format";
import { QuoteDetails } from "./quote-details";
import { quoteSentence } from "./quote-sentence";
import { type Time, UpgradeTimes } from "./upgrade-times";
import { type BillingView, priceText } from "./wording";

const VERBS: Partial<Record<Quote["kind"], string>> = {
  subscribe: "Subscribe",
  upgrade: "Upgrade",
  upgrade_later: "Upgrade",
};

interface Props extends BillingView {
  offer: PlanOffer;
  /** If this is left out there is no button, but an open dialog stays open, to show why its quote no longer holds. */
  offered: boolean;
  startsOpen: boolean;
  change: FormAction<undefined>;
}

/** Says what a plan costs and changes, and from when, before it is chosen. */
export function ChangePlanDialog({
  offer: { plan, interval, quote, later },
  offered,
  startsOpen,
  change,
  ...view
}: Props): ReactNode {
  const { billing, timeZone } = view;
  const dayOf = ({ startsAt }: Quote): string => formatDate(startsAt ?? billing.account.now, timeZone);
  const verb = VERBS[quote.kind] ?? "Switch";
  const title = `${verb} to ${plan.name}${quote.effects.intervalBecomes ? `, billed ${interval}ly` : ""}`;
  const labels: Partial<Record<Quote["kind"], string>> = {
    subscribe: "Go to payment",
    upgrade: "Confirm the upgrade",
    cancel: "Cancel the plan",
    free: "Switch now",
    keep: `Keep ${plan.name}`,
    current: `Keep ${plan.name}`,
  };
  const time = (when: Time["when"], label: string, of: Quote): Time => {
    return { when, label, hint: quoteSentence(view, of), details: <QuoteDetails {...view} quote={of} /> };
  };
  const twoTimes = later && !quote.blocked;
  return (
    <ConfirmDialog
      trigger={offered && verb}
      triggerProps={{ variant: verb === "Switch" ? "secondary" : "primary", "aria-label": title }}
      startsOpen={startsOpen}
      title={title}
      description={twoTimes ? "Choose when it starts." : quoteSentence(view, quote)}
      confirmLabel={labels[quote.kind] ?? `${verb} on ${dayOf(quote)}`}
      action={change}
      hidden={{ plan: plan.id, interval }}
    >
      {twoTimes ? (
        <UpgradeTimes
          times={[
            time("now", `Now, for ${priceText(billing, quote.chargedNowCents)}`, quote),
            time("next_period", `On ${dayOf(later)}`, later),
          ]}
        />
      ) : (
        <QuoteDetails {...view} quote={quote} />
      )}
    </ConfirmDialog>
  );
}
