import type { ReactNode } from "react";

/** Labelled facts about one thing, a line each. An item that is false or null is left out. */
export function Details({
  items,
}: {
  items: readonly ({ label: string; value: ReactNode } | false | null)[];
}): ReactNode {
  return (
    <dl className="divide-y">
      {items.map(
        (item) =>
          item && (
            <div
              key={item.label}
              className="grid grid-cols-[minmax(6rem,1fr)_2fr] items-baseline gap-4 py-2 first:pt-0 last:pb-0"
            >
              <dt className="min-w-0 text-muted">{item.label}</dt>
              <dd className="min-w-0 tabular-nums">{item.value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
