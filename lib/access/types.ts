import type { StaffRole } from "./permissions";

export const ROLES = ["owner", "member"] as const;

/** Owners manage money and members. Members see usage and manage keys. */
export type Role = (typeof ROLES)[number];

export interface User {
  id: string;
  email: string;
  name: string | null;
  /** UTC until one is known. */
  timeZone: string;
  hasTimeZone: boolean;
  /** Null for a customer. */
  staffRole: StaffRole | null;
}

export interface Membership {
  accountId: string;
  accountName: string;
  role: Role;
}

/** A signed-in user. */
export interface Visitor {
  user: User;
  /** Of open accounts, the one last chosen first. */
  memberships: readonly Membership[];
  /** Set in a portal session. Its `user` is then no stored user, and has an empty `email` if the seller gave none. */
  portalSession?: { returnUrl: string | null };
}

export interface Member {
  userId: string;
  email: string;
  name: string | null;
  role: Role;
  signedInAt: Date | null;
}

export interface Invitation {
  id: string;
  accountId: string;
  accountName: string;
  email: string;
  role: Role;
  expiresAt: Date;
}

/** The column allows only these two roles. */
export function roleOf(stored: string): Role {
  return stored === "owner" ? "owner" : "member";
}
