import { getNiceTickValues } from "recharts";

/** At most seven round ticks that take in 0 and every value. Whole values get whole ticks. */
export function valueAxis(values: readonly number[]): { ticks: number[]; domain: [number, number] } {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const all = getNiceTickValues([low, high], 7, !values.every(Number.isInteger), "snap125");
  // Recharts always gives seven, which can leave half of the chart empty.
  const ticks = all.filter((_, at) => (all[at - 1] ?? -Infinity) < (high || 1) && (all[at + 1] ?? Infinity) > low);
  return { ticks, domain: [Math.min(...ticks), Math.max(...ticks)] };
}
