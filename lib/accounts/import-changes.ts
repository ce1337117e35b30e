// What the importer and the server both know of an import. The command line loads this, so it imports nothing.

/** Customers read this, and a later import knows the grants of an earlier one by it. */
export const IMPORTED_GRANT_REASON = "Balance brought along when the account moved here";

export const IMPORT_FIELDS = [
  "stripe_customer",
  "stripe_subscription",
  "plan",
  "external_id",
  "name",
  "email",
  "keys",
  "used",
  "credits",
] as const;

/** One way in which an account differs from what is imported. Amounts are decimal text. */
export interface ImportChange {
  field: (typeof IMPORT_FIELDS)[number];
  pool?: string;
  from: string | null;
  to: string;
  /** False where the account stays as it is. */
  applied: boolean;
  /** Why even `update` does not apply it, or what else the seller should know of it. */
  note?: string;
}
