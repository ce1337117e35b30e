import { Coins, History } from "lucide-react";
import type { ReactNode } from "react";
import {
  Card,
  EmptyState,
  formatCredits,
  formatDate,
  formatDay,
  Pagination,
  Stat,
  StatGroup,
  Tabs,
} from "@/components/ui";
import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { isId } from "@/lib/kit/ids";
import type { Balance, Grant } from "@/lib/ledger/types";
import { type ListPage, pageOf } from "@/lib/usage/entry-cursor";
import { listEntries } from "@/lib/usage/list-entries";
import { findGrant, listEndedGrants, listLiveGrants } from "@/lib/usage/list-grants";
import { FilterProblems } from "../filter-controls";
import { OverageMeter } from "../overage-meter";
import { Filters, shownBalances } from "../read-filters";
import { orNotFound, type ViewProps, withParams } from "../viewer";
import { GRANT_KINDS } from "../words";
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
  const path = `${viewer.base}/credits`;
  const tabs = [
    { href: path, label: "Active", current: !ended },
    { href: withParams(path, { grants: "ended" }), label: "Ended", current: ended },
  ];
  return (
    <>
      <FilterProblems filters={filters} />
      {shownBalances(view).map((balance) => (
        <PoolCredits key={balance.pool.id} {...{ filters, balance }} grants={live} />
      ))}
      <Card
        flush
        title="Grants"
        description="Calls draw on the allowance first, then on the grant that ends soonest."
        actions={<Tabs label="Which grants" variant="segmented" tabs={tabs} />}
      >
        <GrantTable
          filters={filters}
          grants={grants.items}
          empty={
            <EmptyState icon={Coins} title={ended ? "No grant has ended" : "No credits beyond your allowance"}>
              Credits that you buy, are given or carry over show here, with the day they end.
            </EmptyState>
          }
        />
        <Pagination
          label="Pages of grants"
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

interface PoolCreditsProps {
  filters: Filters;
  balance: Balance;
  grants: readonly Grant[];
}

function PoolCredits({ filters: { view, viewer }, balance, grants }: PoolCreditsProps): ReactNode {
  const { pool, allowance, drawn, held, remaining, resetsAt } = balance;
  const credits = (units: Units | null): string => (units === null ? "Unlimited" : formatCredits(units, pool.decimals));
  const unspent = (kind: Grant["kind"]): Units =>
    grants
      .filter((grant) => grant.pool === pool.id && grant.kind === kind && grant.frozenAt === null)
      .reduce((sum, grant) => sum + grant.unspent, 0n);
  const left = allowance === null ? null : maxOf(0n, allowance - drawn);
  const ceiling = view.standing.terms.rollover.get(pool.id);
  const kinds = (["rollover", "top_up", "gift"] as const).filter(
    (kind) => kind !== "rollover" || ceiling !== undefined || unspent(kind) > 0n,
  );
  const until =
    balance.cycle === "monthly" && resetsAt !== null ? `, until ${formatDay(resetsAt, viewer.timeZone)}` : "";
  const carried =
    ceiling !== undefined &&
    left !== null &&
    resetsAt !== null &&
    `Unused credits roll over, up to ${credits(ceiling)} in all. As things stand, ${credits(minOf(ceiling, left + unspent("rollover")))} would carry over on ${formatDate(resetsAt, viewer.timeZone)}.`;
  return (
    <Card title={pool.name} footer={carried}>
      <StatGroup bare>
        <Stat label="Left in all" value={credits(remaining)} hint={held > 0n && `After ${credits(held)} held`} />
        <Stat
          label="Allowance"
          value={credits(left)}
          hint={allowance !== null && `left of ${credits(allowance)}${until}`}
        />
        {kinds.map((kind) => (
          <Stat key={kind} label={GRANT_KINDS[kind]} value={credits(unspent(kind))} />
        ))}
      </StatGroup>
      <OverageMeter view={view} balance={balance} />
    </Card>
  );
}
