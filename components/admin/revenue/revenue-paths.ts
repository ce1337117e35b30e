import { withParams } from "@/components/portal/usage/viewer";
import type { Figure } from "@/lib/revenue";

export const REVENUE_PATH = "/admin/revenue";
export const FIGURE_PATH = `${REVENUE_PATH}/figure`;

export function figurePath(month: string, figure: Figure, account?: string): string {
  return withParams(FIGURE_PATH, { month, figure, account: account ?? null });
}

export function exportPath(month: string): string {
  return withParams(`${REVENUE_PATH}/export`, { month });
}

/** "March 2027", or "Mar 2027". */
export function monthLabel(name: string, month: "long" | "short" = "long"): string {
  return new Date(`${name}-01`).toLocaleDateString("en-US", { month, year: "numeric", timeZone: "UTC" });
}
