import type { PreviewAnswer } from "@/lib/api/seller/catalog-preview";
import { formatCount, formatNumber } from "@/lib/kit/format";
import { Failure } from "./failure";

type Replayed = PreviewAnswer["operations"][number];

/** The changes in words, and then the backtest. */
export function previewText({ live_version, changes, operations, accounts, gaps }: PreviewAnswer): string {
  const side = (text: string | null): string => (text ?? "none").replaceAll("\n", "; ");
  const rows = operations.map((each) => [
    each.operation ?? "(plain charges)",
    each.pool,
    ...[each.calls, each.charged, each.live, each.repriced].map((amount) => formatNumber(`${amount}`)),
    percentText(each),
  ]);
  const backtest = [
    ...columns([["Operation", "Pool", "Calls", "As charged", "At live prices", "At new prices", "Change"], ...rows]),
    `Of ${formatCount(accounts.active, "account")} with calls, ${formatNumber(accounts.changed)} would pay another amount, and ${formatNumber(accounts.passing)} would pass a limit.`,
    ...gaps.map(
      ({ operation, calls, why, counted }) =>
        `${operation}, ${formatCount(calls, "call")}: ${why}. Counted: ${counted.toLowerCase()}.`,
    ),
  ];
  return [
    changes.length > 0
      ? `Changes from version ${live_version}:`
      : `No price or term differs from version ${live_version}.`,
    ...changes.map(({ name, what, before, after }) => `  ${name}: ${what}: ${side(before)} → ${side(after)}`),
    "",
    "Backtest of the last 30 days:",
    ...(rows.length > 0 ? backtest : ["There were no calls to replay."]).map((line) => `  ${line}`),
  ].join("\n");
}

/** A fall counts like a rise, and a rise from 0 is past any limit. */
export function checkMaxChange({ operations }: PreviewAnswer, percent: number): void {
  const past = operations.filter(({ change_percent }) => Math.abs(change_percent ?? Infinity) > percent);
  if (past.length === 0) return;
  const list = past.map((each) => `${each.operation} (${percentText(each)})`).join(", ");
  throw new Failure(`Replayed credits move by more than ${percent}% for ${list}. Nothing was published.`);
}

function percentText({ change_percent: percent }: Replayed): string {
  if (percent === null) return "up from 0";
  return `${percent > 0 ? "+" : ""}${formatNumber(Number(percent.toFixed(2)))}%`;
}

/** The first two columns are names, and the rest are figures. */
function columns(rows: readonly string[][]): string[] {
  const widths = rows.reduce<number[]>((most, row) => row.map((cell, at) => Math.max(cell.length, most[at] ?? 0)), []);
  const pad = (cell: string, at: number): string => cell[at < 2 ? "padEnd" : "padStart"](widths[at] ?? 0);
  return rows.map((row) => row.map(pad).join("  "));
}
