import type { ReactNode } from "react";
import { ActionButton, Card } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import { formatDate } from "@/lib/kit/format";
import { newId } from "@/lib/kit/ids";
import { LossOfAccessNotice } from "./buy-credits-card";
import { type BillingView, priceText } from "./wording";

export function PacksCard({ billing, timeZone, buy }: BillingView & Actions<"buy">): ReactNode {
  const { paymentsOn, packs, topUps } = billing;
  if (!paymentsOn || packs.length === 0) return null;
  return (
    <Card
      // Links to buy credits lead to the blocks where there are any, and otherwise here.
      id={topUps.length > 0 ? "packs" : "buy"}
      title="Credit packs"
      description="One payment at Stripe, and nothing renews. That card becomes your saved card."
    >
      <LossOfAccessNotice {...{ billing, timeZone }} />
      <ul className="divide-y">
        {packs.map(({ pack, expiresAt }) => (
          <li key={pack.id} className="flex items-center justify-between gap-3 py-3 first:pt-0 last:pb-0">
            <div className="min-w-0">
              <p className="wrap-anywhere font-medium">{pack.name}</p>
              <p className="text-[13px] text-muted">
                {describeAmount(pack.units, pack.pool)},{" "}
                {expiresAt === null ? "with no expiry" : `until ${formatDate(expiresAt, timeZone)}`}
              </p>
            </div>
            <div className="shrink-0">
              <ActionButton
                variant="primary"
                action={buy}
                hidden={{ pack: pack.id, requestId: newId("req"), shownCents: String(pack.cents) }}
                aria-label={`Buy for ${priceText(billing, pack.cents)}: ${pack.name}`}
              >
                Buy for {priceText(billing, pack.cents)}
              </ActionButton>
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}
