import { z } from "zod";
import type { ListPage } from "@/lib/usage";
import { wholeInQuery } from "./fields";

const MAX_PAGE = 100;

/** Spread these into a list's query. */
export const pageFields = {
  limit: wholeInQuery(1, MAX_PAGE).default(MAX_PAGE).describe("The most items in the page."),
  cursor: z.string().optional().describe("The `next_cursor` of the page before."),
};

export interface PageAnswer<Item> {
  data: Item[];
  next_cursor: string | null;
}

export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<PageAnswer<Item>> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable().describe("Null on the last page.") });
}

export function pageAnswer<Item, Answer>(page: ListPage<Item>, toAnswer: (item: Item) => Answer): PageAnswer<Answer> {
  return { data: page.items.map(toAnswer), next_cursor: page.nextCursor };
}
