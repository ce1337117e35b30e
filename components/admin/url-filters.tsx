import type { ComponentProps, ReactNode } from "react";
import { type Query, withParams } from "@/components/portal/usage/viewer";
import { Notice, Pagination, type Tabs } from "@/components/ui";
import { isRowNumber } from "@/lib/kit/ids";

export const PAGE_SIZE = 25;

/** Reads a page's filters from its address. One that is mangled is left out, and `notice` says so. */
export class UrlFilters {
  private readonly kept: Record<string, string> = {};
  private readonly ignored = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly query: Query,
  ) {}

  text(name: string, accept: (value: string) => boolean = () => true): string | undefined {
    const value = this.query[name];
    if (!value) return undefined;
    if (typeof value !== "string" || value.includes("\0") || !accept(value)) return void this.ignored.add(name);
    this.kept[name] = value;
    return value;
  }

  choice<Choice extends string>(name: string, choices: Iterable<Choice>): Choice | undefined {
    const all: string[] = [...choices];
    return this.text(name, (value) => all.includes(value)) as Choice | undefined;
  }

  /** For a list whose cursor is a position or an offset. */
  numberCursor(): bigint | undefined {
    const text = this.text("cursor", isRowNumber);
    return text === undefined ? undefined : BigInt(text);
  }

  /** This page with some filters changed, from its first row. */
  href(changes: Readonly<Record<string, string | null>> = {}): string {
    return withParams(this.path, { ...this.kept, cursor: null, ...changes });
  }

  /** A tab for each value of the filter `name`. The value "" is the page without that filter. */
  tabs(name: string, labels: readonly (readonly [string, string])[], chosen = ""): ComponentProps<typeof Tabs>["tabs"] {
    return labels.map(([value, label]) => ({ href: this.href({ [name]: value }), label, current: value === chosen }));
  }

  /** Names the filters that were ignored. Call it after every filter has been read. */
  notice(): ReactNode {
    if (this.ignored.size === 0) return null;
    return (
      <Notice tone="warn" title="Part of this address was ignored">
        These were not understood: {[...this.ignored].join(", ")}.
      </Notice>
    );
  }

  pagination(nextCursor: string | null): ReactNode {
    const firstHref = this.kept.cursor && this.href();
    return <Pagination firstHref={firstHref} nextHref={nextCursor && this.href({ cursor: nextCursor })} />;
  }

  /** Splits `PAGE_SIZE + 1` rows into a page and the links that follow it. */
  page<Row>(found: readonly Row[], cursorOf: (last: Row) => string | number | bigint): [Row[], ReactNode] {
    const last = found.length > PAGE_SIZE ? found[PAGE_SIZE - 1] : undefined;
    return [found.slice(0, PAGE_SIZE), this.pagination(last === undefined ? null : String(cursorOf(last)))];
  }
}
