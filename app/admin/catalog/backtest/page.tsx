import { History } from "lucide-react";
import type { ReactNode } from "react";
import { BacktestResults } from "@/components/admin/backtest/backtest-results";
import { CatalogFrame, DraftMistakes } from "@/components/admin/catalog/catalog-frame";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import {
  ActionButton,
  Card,
  EmptyState,
  formatCount,
  formatDate,
  formatNumber,
  formatRelative,
  Meter,
  Notice,
} from "@/components/ui";
import { type BacktestReport, readBacktest } from "@/lib/admin/backtest/read-backtest";
import { BACKTEST_DAYS } from "@/lib/admin/backtest/replay-all";
import { checkDraft, readDraft } from "@/lib/admin/catalog/catalog-draft";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { discardDraftAction, startBacktestAction } from "../actions";

export const metadata = { title: "Backtest" };

export default async function BacktestPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const draft = await readDraft(runtime);
  const { mistakes } = await checkDraft(runtime, draft.source);
  const backtest = await readBacktest(runtime.prisma);
  const now = runtime.clock.now();
  const current = backtest?.source === draft.source && backtest.liveVersion === draft.live.version;
  const start = mistakes.length === 0 && (
    <ActionButton
      action={startBacktestAction}
      variant={current && backtest.status !== "failed" ? "secondary" : "primary"}
    >
      {backtest ? "Run again" : "Run the backtest"}
    </ActionButton>
  );
  return (
    <CatalogFrame tab="/backtest" draft={draft} now={now} discardDraft={discardDraftAction}>
      <DraftMistakes mistakes={mistakes} />
      {backtest ? (
        <Card
          title={`Calls from ${formatDate(backtest.startsAt, user.timeZone)} to ${formatDate(backtest.endsAt, user.timeZone)}`}
          description={`Started by ${backtest.startedBy} ${formatRelative(backtest.endsAt, now)}, against version ${backtest.liveVersion}.`}
          actions={start}
        >
          {backtest.status === "running" && <Progress backtest={backtest} />}
        </Card>
      ) : (
        <Card>
          <EmptyState icon={History} title="See what the draft would have charged" action={start}>
            The calls of the last {BACKTEST_DAYS} days are priced again under the draft. No balance changes.
          </EmptyState>
        </Card>
      )}
      {backtest && !current && (
        <Notice tone="warn">The draft or the live catalog has changed since this backtest. Run it again.</Notice>
      )}
      {backtest?.status === "failed" && (
        <Notice tone="danger" title="The backtest failed">
          <p className="wrap-anywhere">{backtest.error}</p>
          <p>No balance was changed. The server's log has the details; put the cause right, then run it again.</p>
        </Notice>
      )}
      {backtest?.status === "done" && (
        <BacktestResults runtime={runtime} backtest={backtest} query={await searchParams} />
      )}
    </CatalogFrame>
  );
}

function Progress({ backtest: { callsDone, callsTotal } }: { backtest: BacktestReport }): ReactNode {
  const text =
    callsTotal === null ? "Counting the calls" : `${formatNumber(callsDone)} of ${formatCount(callsTotal, "call")}`;
  return (
    <div className="space-y-2">
      <AutoRefresh everyMs={1000} />
      <Meter
        neutral
        label="Progress"
        valueText={text}
        percent={callsTotal ? Number((callsDone * 100n) / callsTotal) : 0}
      />
      <p className="text-[13px] text-muted">{text}. It goes on if you leave this page.</p>
    </div>
  );
}
