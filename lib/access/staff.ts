import type { Tx } from "@/lib/kit/database";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import { INVITATION_DAYS } from "./limits";
import { STAFF_ROLES, type StaffRole } from "./permissions";

/** The role of an address in the console, or null. Nothing caches it, so a removal counts from the next request. */
export async function findStaffRole(kit: Kit, db: Tx, email: string): Promise<StaffRole | null> {
  if (kit.settings.adminEmails.includes(email)) return "admin";
  const row = await db.staff.findUnique({ where: { email } });
  if (!row || (!row.joinedAt && row.invitedAt.getTime() + INVITATION_DAYS * DAY_MS <= kit.clock.now())) return null;
  return STAFF_ROLES.find((role) => role === row.role) ?? null;
}
