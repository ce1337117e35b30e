import { formatNumber } from "@/lib/kit/format";

const PAGE_SIZE = 25;

export interface ListPage<Item> {
  items: readonly Item[];
  number: number;
  pages: number;
  /** Such as "26 to 50 of 1,000". */
  summary: string;
}

/** One page of a long list. An address that names no page of it gets the nearest. */
export function pageOf<Item>(all: readonly Item[], asked: unknown): ListPage<Item> {
  const pages = Math.max(1, Math.ceil(all.length / PAGE_SIZE));
  const number = Math.min(pages, Math.max(1, Math.trunc(Number(asked)) || 1));
  const start = (number - 1) * PAGE_SIZE;
  const items = all.slice(start, start + PAGE_SIZE);
  const summary = `${formatNumber(start + 1)} to ${formatNumber(start + items.length)} of ${formatNumber(all.length)}`;
  return { items, number, pages, summary };
}
