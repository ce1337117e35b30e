import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink, Notice } from "@/components/ui";
import { localDate, type Span } from "@/lib/usage/calendar";
import { RANGES, rangeName, spanOfRange } from "@/lib/usage/ranges";
import { type Choice, FilterBar } from "./filter-bar";
import { type Filters, NONE } from "./read-filters";
import { withParams } from "./viewer";

const KEYS_OFFERED = 100;

export function FilterProblems({ filters }: { filters: Filters }): ReactNode {
  if (filters.problems.length === 0) return null;
  return (
    <Notice tone="warn" title="Part of this address was ignored">
      {filters.problems.join(" ")}
    </Notice>
  );
}

interface FilterControlsProps {
  filters: Filters;
  page: "usage" | "requests";
  span: Partial<Span>;
  /** Shown before the operation and the key. */
  choices: readonly Choice[];
}

/** The filters that Usage and Requests share, and the export of what they select. */
export function FilterControls({ filters, page, span, choices }: FilterControlsProps): ReactNode {
  const { viewer, view, labels, params } = filters;
  const path = `${viewer.base}/${page}`;
  const cycle = spanOfRange("cycle", filters, viewer.timeZone);
  const { from = cycle.from, to = cycle.to } = span;
  const ranges = RANGES.map((range) => ({ value: range, label: rangeName(range, view) }));

  function choice(name: "operation" | "key", label: string, ids: string[]): Choice {
    const options = [...new Set([...ids, params[name] ?? []].flat())].map((value) => ({
      value,
      label: labels[name](value === NONE ? null : value),
    }));
    return { name, label, options: [{ value: "", label: `All ${name}s` }, ...options] };
  }

  return (
    <>
      <FilterProblems filters={filters} />
      <FilterBar
        path={path}
        params={params}
        ranges={page === "requests" ? [{ value: "", label: "All time" }, ...ranges] : ranges}
        dates={{ from: localDate(from, viewer.timeZone), to: localDate(to - 1, viewer.timeZone) }}
        choices={[
          ...choices,
          choice("operation", "Operation", [...view.catalog.operations.keys()]),
          choice("key", "Key", [...labels.keys.keys()].slice(0, KEYS_OFFERED)),
        ]}
      >
        <ButtonLink plain href={withParams(`${path}/export`, params)}>
          <Download aria-hidden /> Export CSV
        </ButtonLink>
      </FilterBar>
    </>
  );
}
