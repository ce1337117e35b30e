import { type Actor, recordAudit } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import type { Staff } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { queueMail } from "@/lib/kit/mail";
import { DAY_MS } from "@/lib/kit/time";
import { checkedAddress } from "./address";
import { INVITATION_DAYS } from "./limits";
import { lockAddress } from "./locks";
import { ROLE_WORDS, STAFF_ROLES, type StaffRole } from "./permissions";

export interface StaffMember {
  email: string;
  role: StaffRole;
  /** `fixed` is an address in FAREBOX_ADMIN_EMAILS, and `lapsed` an invitation that ran out. */
  status: "fixed" | "joined" | "invited" | "lapsed";
  invitedBy: string | null;
  signedInAt: Date | null;
}

/** The role of an address in the console, or null. Nothing caches it, so a removal counts from the next request. */
export async function findStaffRole(kit: Kit, db: Tx, email: string): Promise<StaffRole | null> {
  if (kit.settings.adminEmails.includes(email)) return "admin";
  const row = await db.staff.findUnique({ where: { email } });
  if (!row || statusOf(kit, row) === "lapsed") return null;
  // Only whoever reads the address's mail has a session for it, so to come here is to accept the invitation.
  if (!row.joinedAt) await db.staff.updateMany({ where: { email }, data: { joinedAt: kit.clock.date() } });
  return roleOf(row);
}

/** For an address that nobody has proved yet, so that asking accepts no invitation. */
export async function isOnStaff(kit: Kit, email: string): Promise<boolean> {
  const row = await kit.prisma.staff.findUnique({ where: { email } });
  return kit.settings.adminEmails.includes(email) || (row !== null && statusOf(kit, row) !== "lapsed");
}

/** The addresses in FAREBOX_ADMIN_EMAILS come first. */
export async function listStaff(kit: Kit): Promise<StaffMember[]> {
  const fixed = [...new Set(kit.settings.adminEmails)];
  const rows = await kit.prisma.staff.findMany({ where: { email: { notIn: fixed } }, orderBy: { email: "asc" } });
  const users = await kit.prisma.user.findMany({
    where: { email: { in: [...fixed, ...rows.map(({ email }) => email)] } },
  });
  const signedIn = new Map(users.map(({ email, signedInAt }) => [email, signedInAt]));
  return [
    ...fixed.map((email) => ({ email, role: "admin", status: "fixed", invitedBy: null }) as const),
    ...rows.map((row) => ({
      email: row.email,
      role: roleOf(row),
      status: statusOf(kit, row),
      invitedBy: row.invitedBy,
    })),
  ].map((member) => ({ ...member, signedInAt: signedIn.get(member.email) ?? null }));
}

/** Inviting an address again replaces its invitation. */
export async function inviteStaff(kit: Kit, actor: Actor, address: string, role: StaffRole): Promise<void> {
  const email = checkedAddress(address);
  const { url, brand, adminEmails } = kit.settings;
  await kit.prisma.$transaction(async (tx) => {
    await lockAddress(tx, email);
    if (adminEmails.includes(email) || (await tx.staff.findUnique({ where: { email } }))?.joinedAt) {
      throw invalidRequest("email", `${email} is already on the staff.`);
    }
    const now = kit.clock.now();
    const invitation = { role, invitedBy: actor.name, invitedAt: new Date(now) };
    await tx.staff.upsert({ where: { email }, create: { email, ...invitation }, update: invitation });
    await recordAudit(tx, actor, now, {
      action: "staff.invited",
      summary: `Invited ${email} as ${role}`,
      data: { email, role },
    });
    await queueMail(kit, tx, {
      kind: "staff",
      to: [email],
      urgent: true,
      subject: `You are invited to the console of ${brand.name}`,
      paragraphs: [
        `${actor.name} has invited you to the staff, with the role "${role}". ${ROLE_WORDS[role]}`,
        `To accept, sign in as ${email} within ${INVITATION_DAYS} days.`,
      ],
      expiresAt: now + INVITATION_DAYS * DAY_MS,
      action: { label: "Open the console", url: `${url}/admin` },
    });
  });
}

/** With null, removes the address from the staff, or withdraws its invitation. */
export async function setStaffRole(kit: Kit, actor: Actor, address: string, role: StaffRole | null): Promise<void> {
  const email = checkedAddress(address);
  if (kit.settings.adminEmails.includes(email)) {
    throw new FareboxError("conflict", `${email} is an admin for as long as it is in FAREBOX_ADMIN_EMAILS.`);
  }
  // An admin who stepped down by mistake might leave nobody to undo it.
  if (email === actor.name) throw new FareboxError("conflict", "Ask another admin to change your role or remove you.");
  await kit.prisma.$transaction(async (tx) => {
    const { count } = role
      ? await tx.staff.updateMany({ where: { email }, data: { role } })
      : await tx.staff.deleteMany({ where: { email } });
    if (count === 0) throw notFound("member of staff");
    await recordAudit(tx, actor, kit.clock.now(), {
      action: role ? "staff.role_changed" : "staff.removed",
      summary: role ? `Gave ${email} the role ${role}` : `Removed ${email} from the staff`,
      data: { email, role },
    });
  });
}

function statusOf({ clock }: Kit, { joinedAt, invitedAt }: Staff): StaffMember["status"] {
  if (joinedAt) return "joined";
  return clock.now() < invitedAt.getTime() + INVITATION_DAYS * DAY_MS ? "invited" : "lapsed";
}

/** The column allows only the three roles, so the fallback is never reached. */
function roleOf({ role }: Staff): StaffRole {
  return STAFF_ROLES.find((known) => known === role) ?? "viewer";
}
