import type { Breakdown, Outputs, Shown } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { ErrorCode } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";

export const ENTRY_KINDS = [
  "charge",
  "reversal",
  "opening",
  "grant",
  "rollover",
  "take_back",
  "freeze",
  "unfreeze",
  "debt_payment",
  "debt_forgiven",
] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

export interface Entry {
  id: string;
  accountId: string;
  at: Instant;
  seq: number;
  era: number;
  kind: EntryKind;
  /** Why the charge is 0 though the operation has a price. */
  outcome: "failed" | "duplicate" | null;
  pool: string;
  /** Charged or granted; negative for a reversal or take-back. */
  credits: Units;
  fromAllowance: Units;
  fromGrants: Units;
  fromOverage: Units;
  unpaid: Units;
  /** The balance after the entry. Null means unlimited. */
  remaining: Units | null;
  operation: string | null;
  keyId: string | null;
  catalogVersion: number;
  /** The upstream's HTTP status. */
  status: number | null;
  reverses: { at: Instant; seq: number } | null;
  detail: EntryDetail;
}

/** An entry's detail is stored as JSON. The breakdown's fields lie at the top, which keeps each row short. */
export interface EntryDetail extends Partial<Breakdown> {
  inputs?: unknown;
  outputs?: Outputs;
  /** Outputs that the answer lacked. */
  missing?: readonly string[];
  /** For the admin: why the answer could not be priced as the catalog says, and the cure. */
  fault?: string;
  /** The answer was kept from its caller, who could not pay its price of `units`. */
  withheld?: Shortage & { units: number };
  /** How the entry changed what the account owes. */
  debt?: number;
  /** The charge whose debt this entry pays. */
  pays?: string;
  /** Such as "GET /v1/search", never with the query. */
  route?: string;
  shown?: Shown;
  /** How long the call took, in milliseconds. */
  ms?: number;
  hold?: string;
  /** When the seller says that the work was done. The charge counts at its own time all the same. */
  occurredAt?: Instant;
  /** How each grant's unspent credits changed. */
  grants?: readonly { id: string; units: number }[];
  overageRate?: string;
  /** The entry that paid for this call. */
  duplicateOf?: string;
  /** What the call would have been refused for, had the catalog been enforced. */
  waived?: ErrorCode;
  reason?: string;
  /** The bulk reversal that made this entry. */
  bulk?: string;
  /** This opening balance repeats charges of the era before, which lie in the cycle that a subscription brought. */
  carried?: true;
  /** This reversal is of an opening balance. */
  ofOpening?: true;
  /** What a reversal gave back. A charge's reversal counts its debt's payments too, whose own have only zeros. */
  returned?: Returned;
}

/** What becomes of a reversed charge's credits, in units. */
export interface Returned {
  /** The credits that went back to the allowance or to grants. */
  credits: number;
  /** The credits that could not go back, since their cycle or grant has ended. */
  ended: number;
  /** The part of `ended` that was given again as a gift. */
  regranted: number;
  /** Overage that will not be invoiced. */
  overageDropped: number;
  /** Overage that had been handed over for invoicing, whose money is owed back. */
  overageRefunded: number;
}

/** The limit that a call's real price passed. `left` is what that limit allowed. */
export interface Shortage {
  code: "over_max_credits" | "key_budget_exceeded" | "insufficient_credits";
  left: number;
  reason?: "top_up_failed" | "spending_cap_reached";
}
