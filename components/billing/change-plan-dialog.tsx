import type { ReactNode } from "react";
import { CheckField, ConfirmDialog } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import type { PlanOffer } from "@/lib/billing";
import { formatDate } from "@/lib/kit/format";
import { type BillingView, cardText, endingText, priceText, recurringText } from "./wording";

interface Props extends BillingView {
  offer: PlanOffer;
  change: FormAction<undefined>;
}

/** Says what a plan costs, and from when, before it is chosen. */
export function ChangePlanDialog({ billing, timeZone, offer, change }: Props): ReactNode {
  const { plan, interval, quote, later } = offer;
  const { dueNowCents } = quote;
  const day = quote.nextBill ? formatDate(quote.nextBill.at, timeZone) : "";
  const [now, recurring] = [priceText(billing, dueNowCents), recurringText(billing, offer)];
  const renewing = billing.subscription?.cancelled ? " This also undoes your cancellation." : "";
  const dialog = (verb: string, confirmLabel: string, description: string, fields?: ReactNode): ReactNode => {
    const samePlan = plan.id === billing.account.standing.terms.id;
    const title = `${verb} to ${plan.name}${samePlan ? `, billed ${interval}ly` : ""}`;
    const primary = quote.kind === "subscribe" || quote.kind === "upgrade";
    return (
      <ConfirmDialog
        {...{ title, description, confirmLabel }}
        trigger={verb}
        triggerProps={{ variant: primary ? "primary" : "secondary", "aria-label": title }}
        action={change}
        hidden={{ plan: plan.id, interval, quote: quote.id, laterQuote: later?.id ?? "" }}
      >
        {fields}
      </ConfirmDialog>
    );
  };

  if (quote.kind === "cancel") return dialog("Switch", "Cancel the plan", endingText(billing, timeZone));
  if (quote.kind === "subscribe") {
    const monthly = interval === "year" ? " Your credits still come month by month." : "";
    const text = `You pay ${now} now at Stripe, and then ${recurring} until you cancel. The plan starts once it is paid for.`;
    return dialog("Subscribe", "Go to payment", text + monthly);
  }
  if (quote.kind !== "upgrade") {
    const text = `Nothing is charged now, and nothing changes until ${day}. From then you pay ${recurring}. You can undo this until that day.`;
    return dialog("Switch", `Switch on ${day}`, text + renewing);
  }
  const difference = interval === "year" ? "the difference for the months that are left" : "the whole difference";
  return dialog(
    "Upgrade",
    "Confirm the upgrade",
    `From ${day} you pay ${recurring}.${renewing}`,
    <fieldset className="space-y-3">
      <legend className="sr-only">When to upgrade</legend>
      <CheckField
        type="radio"
        name="when"
        value="now"
        defaultChecked
        label={`Now, for ${now}`}
        hint={`You get the whole larger allowance at once, and pay ${difference}${billing.card ? ` with your ${cardText(billing.card)}` : ""}.`}
      />
      <CheckField type="radio" name="when" value="next_period" label={`On ${day}`} hint="Nothing is charged now." />
    </fieldset>,
  );
}
