import { ID_LENGTH } from "@/lib/kit/ids";
import type { Instant } from "@/lib/kit/time";

// The id of an entry or hold contains its account's id, so the row is found by its primary key with no other index.

const TIME_LENGTH = 9;
const ENTRY_ID = new RegExp(`^ent_([0-9a-z]{${ID_LENGTH}})([0-9a-z]{${TIME_LENGTH}})([1-9a-z][0-9a-z]{0,9})$`);
const HOLD_ID = new RegExp(`^hld_([0-9a-z]{${ID_LENGTH}})([0-9a-z]{${TIME_LENGTH}})[0-9a-z]{12}$`);

export interface EntryAddress {
  accountId: string;
  at: Instant;
  seq: number;
}

function prefixOf(accountId: string, at: Instant): string {
  return accountId.slice(-ID_LENGTH) + at.toString(36).padStart(TIME_LENGTH, "0");
}

export function entryId({ accountId, at, seq }: EntryAddress): string {
  return `ent_${prefixOf(accountId, at)}${seq.toString(36)}`;
}

export function parseEntryId(id: string): EntryAddress | null {
  const [, account, at, seq] = ENTRY_ID.exec(id) ?? [];
  if (!account || !at || !seq) return null;
  return { accountId: `acc_${account}`, at: Number.parseInt(at, 36), seq: Number.parseInt(seq, 36) };
}

/** `random` is 12 characters. */
export function holdId(accountId: string, at: Instant, random: string): string {
  return `hld_${prefixOf(accountId, at)}${random}`;
}

/** `at` is about when the hold was made. */
export function parseHoldId(id: string): { accountId: string; at: Instant } | null {
  const [, account, at] = HOLD_ID.exec(id) ?? [];
  return account && at ? { accountId: `acc_${account}`, at: Number.parseInt(at, 36) } : null;
}
