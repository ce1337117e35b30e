import type { Catalog } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";
import type { ErrorCode, FareboxError } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { AlertNotice } from "../events";
import type { EndedTerms, Entry, Grant, HeaderDigests, Hold, Meter, Standing } from "../types";

/** What a decision takes from outside the account. */
export interface Context {
  now: Instant;
  clockEpoch: number;
  catalog: Catalog;
  /** Whether cards can be charged. */
  payments: boolean;
  newId(prefix: string): string;
}

/** The history that only some commands need. The core asks for it, so that the state does not grow with age. */
export interface History {
  draws(query: DrawQuery): DrawTotals;
  duplicates(fingerprint: string): readonly DuplicateMark[];
  debtPayments(charge: Entry): readonly Entry[];
  /** In order: the pool's next stored charges that left a debt, and then this commit's own entries that changed one. */
  debtEntries(poolId: string, fromSeq: number): readonly Entry[];
  ending(holdId: string): HoldEnding | null;
  entry(id: string): { entry: Entry; reversal: Entry | null } | null;
  grant(id: string): Grant | null;
}

/** Sums the draws from `from` up to `to`, and finds the first ones from `firstFrom` on. */
export interface DrawQuery {
  era: number;
  from: Instant;
  to: Instant | null;
  firstFrom: Instant;
  /** The pools whose first draw on the allowance is wanted. */
  pools: readonly string[];
}

export interface DrawTotals {
  sums: readonly DrawSum[];
  firstDrawAt: Instant | null;
  firstDrawnAt: readonly { pool: string; at: Instant | null }[];
}

export interface DrawSum {
  pool: string;
  keyId: string | null;
  allowance: Units;
  granted: Units;
  overage: Units;
}

export interface Draw extends DrawSum {
  era: number;
  at: Instant;
}

export interface DuplicateMark {
  until: Instant;
  entryId: string;
  /** Hashes of the paid request's headers that its answer's Vary named. A missing header is "". */
  vary: HeaderDigests;
}

export type HoldEnding =
  | { how: "captured"; entryId: string; units: number }
  | { how: "released"; remaining: string | null }
  /** `recorded` is what the hold's stream was charged at the deadline. */
  | { how: "expired"; recorded?: number };

export type LedgerEvent =
  | { type: "alert"; id: string; alert: AlertNotice }
  | { type: "job"; kind: string; payload: object }
  | { type: "waived"; code: ErrorCode }
  | { type: "terms_ended"; terms: EndedTerms }
  | { type: "duplicate"; fingerprint: string; mark: DuplicateMark };

/** What a command changes. The state that the command was decided on is left untouched. */
export interface Decision<Result = unknown> {
  /** A refusal is a decision too: it may raise an alert, or start a top-up. */
  outcome: { ok: true; result: Result } | { ok: false; error: FareboxError };
  /** False where only the account's time moved, which need not be stored. */
  changed: boolean;
  standing: Standing;
  meter: Meter;
  grants: readonly Grant[];
  changedGrants: readonly Grant[];
  holds: readonly { hold: Hold; ending: HoldEnding | null }[];
  entries: readonly Entry[];
  draws: readonly Draw[];
  events: readonly LedgerEvent[];
}
