/** A key as the page shows it. */
export interface KeyRow {
  id: string;
  name: string;
  hint: string;
  /** Null while it works. */
  ended: { how: "Revoked" | "Expired"; on: string } | null;
  /** Another key has replaced it, so it is only running out. */
  rolled: boolean;
  created: string;
  lastUsed: string;
  expires: string | null;
  /** Credits per cycle in each pool, as decimal text. */
  budget: string | null;
  /** The most that a member may set it to, where the seller gave the key a budget. */
  highestBudget: string | null;
  /** Whether the seller set its expiry, which a member then cannot take away. */
  mustExpire: boolean;
  /** The only operations that it may call, with the words for them. Null is all. */
  operations: { ids: string[]; text: string } | null;
  /** The operations among which a member may choose, where the seller has limited the key. */
  sellerOperations: string[] | null;
  /** A line for each pool that the key has drawn on in this cycle; `percent` is of its budget, which rolled keys share. */
  usage: { pool: string; text: string; percent: number | null; shared: boolean }[];
}

export interface OperationChoice {
  id: string;
  name: string;
}

export const KEY_ACCESS = ["all", "some", "none"] as const;
export type KeyAccess = (typeof KEY_ACCESS)[number];
export const EXPIRY_DAYS = ["7", "30", "90", "365"] as const;
export const OVERLAP_HOURS = ["0", "1", "24", "168"] as const;
