import type { ReactNode } from "react";
import { Button, formatDate, Tabs, TextField } from "@/components/ui";
import { type Days, lastDays, OVERVIEW_DAYS } from "@/lib/admin/reports/overview";
import { DAY_MS, floorTo, type Instant, isoTime } from "@/lib/kit/time";
import { FilterForm } from "../filter-form";
import type { UrlFilters } from "../url-filters";

const PRESETS = [7, OVERVIEW_DAYS, 90, 365];
const EARLIEST = "2000-01-01";

const dayText = (at: Instant): string => isoTime(at).slice(0, 10);

/** The days in the address, or undefined for the usual ones. Swapped dates are put in order, and the future is cut off. */
export function readDays(filters: UrlFilters, now: Instant): Days | undefined {
  const today = floorTo(now, DAY_MS);
  const isDay = (text: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(text) && text >= EARLIEST && Date.parse(text) > 0 && dayText(Date.parse(text)) === text;
  const [from, to] = ["from", "to"].map((name) => filters.text(name, isDay));
  if (!from && !to) return undefined;
  const end = to ? Math.min(Date.parse(to), today) : today;
  const start = from ? Math.min(Date.parse(from), today) : lastDays(end, OVERVIEW_DAYS).from;
  return { from: Math.min(start, end), days: Math.abs(end - start) / DAY_MS + 1 };
}

export function describeDays({ from, days }: Days): string {
  const [first, last] = [from, from + (days - 1) * DAY_MS].map((at) => formatDate(at, "UTC"));
  return days === 1 ? `${first}` : `${first} to ${last}`;
}

export function RangePicker(props: { filters: UrlFilters; shown: Days; pool: string; now: Instant }): ReactNode {
  const { filters, shown, pool, now } = props;
  const tabs = PRESETS.map((days) => {
    const { from } = lastDays(now, days);
    return {
      href: filters.href({ from: days === OVERVIEW_DAYS ? null : dayText(from), to: null }),
      label: `${days} days`,
      current: from === shown.from && days === shown.days,
    };
  });
  const field = { hideLabel: true, type: "date", min: EARLIEST, max: dayText(now) };
  return (
    <div className="flex flex-wrap items-center justify-between gap-3">
      <Tabs label="Range" variant="segmented" tabs={tabs} />
      <FilterForm key={`${shown.from} ${shown.days}`} path="/admin">
        <input type="hidden" name="pool" value={pool} />
        <TextField {...field} name="from" label="First day" defaultValue={dayText(shown.from)} />
        <TextField
          {...field}
          name="to"
          label="Last day"
          defaultValue={dayText(shown.from + (shown.days - 1) * DAY_MS)}
        />
        <Button type="submit">Show</Button>
      </FilterForm>
    </div>
  );
}
