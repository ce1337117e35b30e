// The one table of what staff and service keys may do. The guards, the pages and the access test all read it.
// It imports nothing, so that a component in the browser can read it too.

export const STAFF_ROLES = ["admin", "support", "viewer"] as const;
export type StaffRole = (typeof STAFF_ROLES)[number];

export const ROLE_WORDS: Record<StaffRole, string> = {
  admin: "Admins can do everything, staff and service keys included.",
  support: "Support sees accounts, grants up to a limit, reverses charges, manages keys and suspends.",
  viewer: "Viewers see accounts and reports, and change nothing.",
};

/** Every page and action of the console names one of these. `may` finishes the sentence "This role may…". */
export const PERMISSIONS = {
  see_accounts: { roles: ["admin", "support", "viewer"], may: "see accounts, their usage and their payments" },
  see_reports: { roles: ["admin", "viewer"], may: "see reports, Health and the audit log" },
  grant: { roles: ["admin", "support"], may: "grant credits, up to the limit for support" },
  reverse: { roles: ["admin", "support"], may: "reverse charges" },
  manage_keys: { roles: ["admin", "support"], may: "make and revoke customers' keys" },
  suspend: { roles: ["admin", "support"], may: "suspend and restore accounts" },
  grant_without_limit: { roles: ["admin"], may: "grant any amount" },
  manage_accounts: { roles: ["admin"], may: "open, edit and close accounts, and change their members" },
  manage_billing: { roles: ["admin"], may: "change terms, move money, take credits back and forgive debts" },
  manage_catalog: { roles: ["admin"], may: "change plans and prices" },
  manage_system: { roles: ["admin"], may: "manage webhooks, mail, jobs and Setup" },
  manage_staff: { roles: ["admin"], may: "manage staff and service keys" },
} as const satisfies Record<string, { roles: readonly StaffRole[]; may: string }>;

export type Permission = keyof typeof PERMISSIONS;

export function may({ staffRole }: { staffRole: StaffRole | null }, permission: Permission): boolean {
  return PERMISSIONS[permission].roles.some((role) => role === staffRole);
}

/** Every route of the seller API names one of these. No scope includes another. */
export const SCOPES = ["read", "meter", "accounts", "billing", "catalog"] as const;
export type Scope = (typeof SCOPES)[number];

export const SCOPE_WORDS: Record<Scope, string> = {
  read: "Read accounts, usage, payments and the catalog.",
  meter: "Charge and hold credits, directly or through the middleware.",
  accounts: "Make, edit, suspend and close accounts, and manage their keys and members.",
  billing: "Grant credits, reverse charges, change plans and terms, handle money, and act as an account's owner.",
  catalog: "Publish plans and prices.",
};
