import type { ReactNode } from "react";
import { ActionButton, Badge, Card, ConfirmDialog, Details } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import type { SubscriptionView } from "@/lib/billing";
import { formatDate } from "@/lib/kit/format";
import { type BillingView, endingText, planName, recurringText } from "./wording";

interface Props extends BillingView {
  cancel: FormAction<undefined>;
  keep: FormAction<undefined>;
}

export function PlanCard({ billing, timeZone, cancel, keep }: Props): ReactNode {
  const { subscription, paymentsOn } = billing;
  const { terms } = billing.account.standing;
  const day = (time: Date | number): string => formatDate(time, timeZone);
  const next = subscription?.nextBill;
  const undoable = billing.keep && !billing.keep.blocked;
  const actions = paymentsOn && subscription && (
    <>
      {undoable && (
        <ActionButton size="sm" action={keep}>
          Keep {terms.name}
        </ActionButton>
      )}
      {!subscription.cancelled && (
        <ConfirmDialog
          trigger="Cancel plan"
          triggerProps={{ size: "sm" }}
          title={`Cancel ${terms.name}?`}
          description={endingText(billing, timeZone)}
          action={cancel}
          confirmLabel="Cancel the plan"
          danger
        />
      )}
    </>
  );
  const unbilled = terms.priceCents === 0n ? "Nothing to pay" : "Agreed with us, and not billed here";
  return (
    <Card title="Plan" actions={actions} className={paymentsOn ? undefined : "col-span-full"}>
      <Details
        items={[
          {
            label: "You are on",
            value: (
              <>
                <span className="mr-2 font-medium">{terms.name}</span>
                {subscription && <StateBadge subscription={subscription} />}
              </>
            ),
          },
          {
            label: "Price",
            value: subscription
              ? recurringText(billing, { ...subscription.paid, priceCents: subscription.paid.cents })
              : unbilled,
          },
          next && subscription.renewal !== "failed"
            ? {
                label: subscription.change ? "Changes" : "Renews",
                value: subscription.change
                  ? `${day(next.at)}, to ${planName(billing, next.plan)} at ${recurringText(billing, next)}`
                  : `${day(next.at)}, at ${recurringText(billing, next)}`,
              }
            : !!subscription?.fallsAt && {
                label: subscription.cancelled ? "Ends" : "Ends if unpaid",
                value: `${day(subscription.fallsAt)}, then ${planName(billing, billing.account.catalog.signupPlan)}`,
              },
        ]}
      />
    </Card>
  );
}

function StateBadge({ subscription }: { subscription: SubscriptionView }): ReactNode {
  if (subscription.renewal === "failed") return <Badge tone="danger">Past due</Badge>;
  return subscription.cancelled ? <Badge tone="warn">Cancelled</Badge> : <Badge tone="ok">Active</Badge>;
}
