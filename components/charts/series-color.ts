/** A chart names at most this many series, and folds the rest into one. */
export const SERIES_COLORS = 6;
export const REST_COLOR = "var(--chart-rest)";
export const BEFORE_COLOR = "var(--chart-before)";

export function seriesColor(index: number): string {
  return index < SERIES_COLORS ? `var(--chart-${index + 1})` : REST_COLOR;
}
