import { Coins, History } from "lucide-react";
import type { ReactNode } from "react";
import { Card, EmptyState, formatCredits, formatDate, formatMoment, Pagination, Tabs } from "@/components/ui";
import { sentences } from "@/lib/billing/spending";
import { hasAllowance } from "@/lib/catalog/terms/per-pool";
import { minOf, type Units } from "@/lib/kit/amounts";
import { isId } from "@/lib/kit/ids";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { Balance, Grant } from "@/lib/ledger/types";
import { balanceParts } from "@/lib/usage/balance-parts";
import { type ListPage, pageOf } from "@/lib/usage/entry-cursor";
import { listEntries } from "@/lib/usage/list-entries";
import { findGrant, listEndedGrants, listLiveGrants } from "@/lib/usage/list-grants";
import { BalanceBar } from "../balance-bar";
import { FilterProblems } from "../filter-controls";
import { OverageMeter } from "../overage-meter";
import { Filters, shownBalances } from "../read-filters";
import { SummaryCard } from "../summary-card";
import { orNotFound, type ViewProps, withParams } from "../viewer";
import { resetLabel } from "../words";
import { GrantTable } from "./grant-table";
import { HistoryTable } from "./history-table";

const PAGE_SIZE = 20;

export async function CreditsView({ viewer, query }: ViewProps): Promise<ReactNode> {
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const { view, params } = filters;
  const ended = filters.oneOf("grants", ["active", "ended"]) === "ended";
  const after = filters.cursor("after", (text) => isId("grt", text));
  if (after) await orNotFound(() => findGrant(viewer.runtime, view.id, after));
  const cursor = await orNotFound(() => filters.cursor("cursor"));
  const [live, past, history] = await Promise.all([
    listLiveGrants(viewer.runtime, view),
    ended ? listEndedGrants(viewer.runtime, view, { limit: PAGE_SIZE, cursor: after }) : null,
    listEntries(viewer.runtime, view.id, { limit: PAGE_SIZE, cursor, withoutCharges: true }),
  ]);
  const grants = past ?? pageAfter(live, after);
  const isExtra = hasAllowance(view.standing.terms);
  const path = `${viewer.base}/credits`;
  const tabs = [
    { href: path, label: "Active", current: !ended },
    { href: withParams(path, { grants: "ended" }), label: "Ended", current: ended },
  ];
  return (
    <>
      <FilterProblems filters={filters} />
      <div className="grid gap-3 sm:gap-5 md:grid-cols-2 md:*:odd:last:col-span-full">
        {shownBalances(view).map((balance) => (
          <PoolCredits key={balance.pool.id} {...{ filters, balance }} />
        ))}
      </div>
      <Card
        flush
        title={isExtra ? "Extra credits" : "Your credits"}
        description={`Calls draw ${isExtra ? "on the allowance first, then " : ""}on whichever of these ends soonest.`}
        actions={<Tabs label="Which credits" variant="segmented" tabs={tabs} />}
      >
        <GrantTable
          filters={filters}
          grants={grants.items}
          empty={
            <EmptyState
              icon={Coins}
              title={ended ? "None have ended" : isExtra ? "No credits beyond your allowance" : "No credits left"}
            >
              Credits that you buy, are given or carry over show here, with the day they end.
            </EmptyState>
          }
        />
        <Pagination
          label="Pages of extra credits"
          firstHref={after && withParams(path, params)}
          nextHref={grants.nextCursor && withParams(path, { ...params, after: grants.nextCursor })}
        />
      </Card>
      <Card flush title="History" description="Every change to your credits other than a call.">
        <HistoryTable
          filters={filters}
          entries={history.items}
          empty={
            <EmptyState icon={History} title="Nothing yet">
              Top-ups, refunds, reversed charges and adjustments show here.
            </EmptyState>
          }
        />
        <Pagination
          label="Pages of history"
          firstHref={cursor && withParams(path, params)}
          nextHref={history.nextCursor && withParams(path, { ...params, cursor: history.nextCursor })}
        />
      </Card>
    </>
  );
}

/** Grants leave this list from its front, so a cursor whose grant has gone leads back to the first page. */
function pageAfter(live: readonly Grant[], after: string | undefined): ListPage<Grant> {
  const start = live.findIndex(({ id }) => id === after) + 1;
  return pageOf(live.slice(start, start + PAGE_SIZE + 1), PAGE_SIZE);
}

function PoolCredits({ filters: { view, viewer }, balance }: { filters: Filters; balance: Balance }): ReactNode {
  const { pool, allowance, resetsAt } = balance;
  const credits = (units: Units): string => formatCredits(units, pool.decimals);
  const isOpen = view.standing.closedAt === null;
  const label = resetLabel(view, balance);
  const resets = isOpen && label !== null && allowance !== null && balance.cycle === "monthly" && resetsAt;
  const ceiling = view.standing.terms.rollover.get(pool.id);
  const unused = balanceParts(view, balance).reduce(
    (sum, { kind, units }) => (kind === "allowance" || kind === "rollover" ? sum + units : sum),
    0n,
  );
  const note = sentences(
    !isOpen && "Credits ended when the account closed.",
    isOpen &&
      allowance !== null &&
      label !== null &&
      (trialEndOf(view.standing.timeline)
        ? `Your trial allows ${credits(allowance)} in all.`
        : `Your plan allows ${credits(allowance)} ${balance.cycle === "monthly" ? "a cycle" : "in any 30 days"}.`),
    resets && ceiling !== undefined
      ? `Unused credits roll over, up to ${credits(ceiling)} in all. As things stand, ${credits(minOf(ceiling, unused))} would carry over on ${formatDate(resets, viewer.timeZone)}.`
      : null,
  );
  return (
    <SummaryCard
      title={pool.name}
      aside={resets && `${label} ${formatMoment(resets, viewer.timeZone)}`}
      footer={note && <p className="text-muted">{note}</p>}
    >
      <BalanceBar view={view} balance={balance} />
      {isOpen && <OverageMeter view={view} balance={balance} />}
    </SummaryCard>
  );
}
