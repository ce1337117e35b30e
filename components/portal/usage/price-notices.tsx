import type { ReactNode } from "react";
import { ButtonLink, formatDateTime, formatNumber, Notice } from "@/components/ui";
import { describeComing } from "@/lib/admin/notices/announce-move";
import { readUsageAtNewPrices } from "@/lib/admin/notices/announce-prices";
import { changeText, describeNextCatalog, sidesText } from "@/lib/catalog/describing/describe-changes";
import { DAY_MS } from "@/lib/kit/time";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";

const CHANGES_SHOWN = 3;
/** Negotiated terms may run for years, so their end is shown only as it nears. */
const EXPIRY_SHOWN_MS = 60 * DAY_MS;

interface Props {
  runtime: Runtime;
  view: AccountView;
  timeZone: string;
  /** Only owners see what the account pays. */
  isOwner: boolean;
}

/** What the seller has set to change for this account: a scheduled catalog, a move, or the end of negotiated terms. */
export function PriceNotices(props: Props): ReactNode {
  const { view, timeZone, isOwner } = props;
  const phases = view.standing.timeline.coming.filter(
    ({ source, from }) => source === "move" || (source === "expiry" && from <= view.now + EXPIRY_SHOWN_MS),
  );
  return (
    <>
      <CatalogNotice {...props} />
      {phases.map((phase) => {
        const change = describeComing(view, phase, isOwner);
        const what = phase.source === "move" ? "Your plan changes" : "Your agreed terms end";
        const repriced = isOwner && phase.price && phase.price.cents !== view.standing.timeline.present.price?.cents;
        return (
          change && (
            <Notice key={phase.source} title={`${what} on ${formatDateTime(phase.from, timeZone)}`}>
              <p>
                {sidesText(change)} {repriced && "The new price is first billed at the next renewal from then."}
              </p>
            </Notice>
          )
        );
      })}
    </>
  );
}

async function CatalogNotice({ runtime, view: { id, catalog }, timeZone }: Props): Promise<ReactNode> {
  if (!catalog.next) return null;
  const changes = describeNextCatalog(catalog);
  const usage = await readUsageAtNewPrices(runtime, id, catalog.next);
  if (changes.length + usage.length === 0) return null;
  const ofCalls = changes.filter(({ kind }) => kind === "operation");
  const link = changes.length > 0 && (
    <ButtonLink size="sm" href="/pricing#changes">
      See what changes
    </ButtonLink>
  );
  return (
    <Notice title={`Prices change on ${formatDateTime(catalog.next.at, timeZone)}`} action={link}>
      {ofCalls.slice(0, CHANGES_SHOWN).map((change) => (
        <p key={change.id}>{changeText(change)}</p>
      ))}
      {ofCalls.length > CHANGES_SHOWN && <p>{formatNumber(ofCalls.length - CHANGES_SHOWN)} more change too.</p>}
      {usage.map(({ pool, charged, repriced }) => (
        <p key={pool}>
          {pool}: the 30 days before this was announced cost you {formatNumber(charged)}, and would cost{" "}
          {formatNumber(repriced)} at the new prices.
        </p>
      ))}
      {changes.some(({ kind }) => kind === "plan") && <p>Your plan keeps its terms until you are told otherwise.</p>}
    </Notice>
  );
}
