import type { ReactNode } from "react";
import { Card, formatDate, SelectField } from "@/components/ui";
import type { Billing } from "@/lib/billing";
import { choiceOf } from "@/lib/billing/timeline/phases";
import { describePhase, describePrice } from "./billing-words";

const INTERVALS = [
  { value: "month", label: "By the month" },
  { value: "year", label: "By the year" },
];
const ENDINGS = [
  { value: "keep", label: "Goes on, unless the plan itself is free" },
  { value: "end", label: "Ends now, and nobody is billed for the plan" },
];

/** What becomes of a subscriber's subscription under new terms. */
export function SubscriptionInputs({ billing, timeZone }: { billing: Billing; timeZone: string }): ReactNode {
  const { account, subscription } = billing;
  const { timeline } = account.standing;
  const { price } = timeline.present;
  if (!price) return null;
  const choice = choiceOf(timeline);
  const asked = choice?.source === "cancellation" ? "cancellation" : "change";
  const paid =
    subscription &&
    `It is paid at ${describePrice(subscription.paid, account.catalog.currency)} until ${formatDate(subscription.paid.through, timeZone)}. `;
  return (
    <Card title="Subscription" description={`${paid ?? ""}A new price or interval is billed from the next renewal.`}>
      <div className="grid gap-4 sm:grid-cols-2">
        <SelectField name="subscription" label="The subscription" options={ENDINGS} />
        <SelectField name="interval" label="Billed" options={INTERVALS} defaultValue={price.interval} />
        {/* A field's error replaces its hint, and the change must stay in view while the admin is asked about it. */}
        {choice && <p className="col-span-full text-sm">{describePhase(choice, timeline.present, timeZone)}</p>}
        {choice && (
          <SelectField
            name="pending_change"
            label={`The customer's ${asked}`}
            options={[
              { value: "", label: "Choose which stands" },
              { value: "keep", label: `The customer's ${asked} stands` },
              { value: "drop", label: `These terms stand, and the ${asked} is dropped` },
            ]}
          />
        )}
      </div>
    </Card>
  );
}
