import type { ReactNode } from "react";
import { Card, Notice } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import { comingLossOfAccess } from "@/lib/billing/spending";
import { formatDateTime } from "@/lib/kit/format";
import { newId } from "@/lib/kit/ids";
import { BuyCreditsForm } from "./buy-credits-form";
import type { BillingView } from "./wording";

export function BuyCreditsCard({ billing, timeZone, buy }: BillingView & { buy: FormAction<undefined> }): ReactNode {
  const { paymentsOn, topUps, topUpsExpireAt, taxAdded } = billing;
  if (!paymentsOn || topUps.length === 0) return null;
  const expiry = topUpsExpireAt
    ? `Credits bought now expire on ${formatDateTime(topUpsExpireAt, timeZone)}.`
    : "Credits that you buy never expire.";
  return (
    <Card id="buy" title="Buy credits" description={`${expiry} They are used after your allowance.`}>
      <LossOfAccessNotice {...{ billing, timeZone }} />
      <BuyCreditsForm
        {...{ topUps, taxAdded, buy }}
        currency={billing.account.catalog.currency}
        requestId={newId("req")}
      />
    </Card>
  );
}

export function LossOfAccessNotice({ billing, timeZone }: BillingView): ReactNode {
  const loss = comingLossOfAccess(billing);
  return (
    loss && (
      <div className="mb-4">
        <Notice tone="warn" title={`Credits are of use only until ${formatDateTime(loss.from, timeZone)}`}>
          The account is then to move to {loss.terms.name}, which has no API access, so no call could spend what is
          left.
        </Notice>
      </div>
    )
  );
}
