import { findInvitations } from "@/lib/access/invitations";
import { lockAddress } from "@/lib/access/locks";
import { startSession } from "@/lib/access/sessions";
import { findStaffRole } from "@/lib/access/staff";
import type { User } from "@/lib/access/types";
import { chooseAccount } from "@/lib/access/users";
import { memberActor } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import type { Runtime } from "@/lib/runtime";
import { createAccount } from "./create-account";
import { claimFor, hasClaimed } from "./mailbox-claims";
import { giveSignupCredits } from "./signup-credits";

type NewOwner = Pick<User, "id" | "email">;

/**
 * Starts the session of a user whose address is proved, and gives the session's end. A first sign-in makes an account, unless
 * the user has one to join or is staff.
 */
export async function signInUser(runtime: Runtime, user: NewOwner, token: string): Promise<Date> {
  const { clock, prisma, settings } = runtime;
  await prisma.$transaction(async (tx) => {
    await lockAddress(tx, user.email);
    const { signedInAt, termsAcceptedAt } = await tx.user.findUniqueOrThrow({ where: { id: user.id } });
    const accepted = settings.links.terms && !termsAcceptedAt ? { termsAcceptedAt: clock.date() } : {};
    await tx.user.updateMany({ where: { id: user.id }, data: { signedInAt: clock.date(), ...accepted } });
    const joined = await tx.member.findMany({ where: { userId: user.id } });
    // An account that the seller made for this address on the sign-up plan counts as the address's one free allowance.
    const own = { id: { in: joined.filter(({ role }) => role === "owner").map(({ accountId }) => accountId) } };
    const email = { equals: user.email, mode: "insensitive" } as const;
    if (await tx.account.count({ where: { ...own, email, plan: runtime.catalogs.current.signupPlan } })) {
      await claimFor(runtime, tx, "allowance", [user.email]);
    }
    if (signedInAt || joined.length > 0 || (await findStaffRole(runtime, tx, user.email))) return;
    if ((await findInvitations(tx, clock.date(), { email: user.email })).length > 0) return;
    await createOwnAccount(runtime, tx, user, user.email);
  });
  return startSession(runtime, user.id, token);
}

/** For a user who owns no account. A form that is sent twice makes only one account. */
export async function openOwnAccount(runtime: Runtime, user: NewOwner, name: string): Promise<void> {
  await runtime.prisma.$transaction(async (tx) => {
    await lockAddress(tx, user.email);
    if (await tx.member.count({ where: { userId: user.id, role: "owner" } })) {
      throw new FareboxError("conflict", "You already own an account. Open the dashboard to see it.");
    }
    await createOwnAccount(runtime, tx, user, name);
  });
}

export function hasHadFreeAllowance(kit: Kit, email: string): Promise<boolean> {
  return hasClaimed(kit, kit.prisma, "allowance", [email]);
}

async function createOwnAccount(runtime: Runtime, tx: Tx, { id, email }: NewOwner, name: string): Promise<void> {
  const noFreeAllowance = !(await claimFor(runtime, tx, "allowance", [email]));
  const plan = runtime.catalogs.current.signupPlan;
  const account = await createAccount(runtime, tx, memberActor({ email }), { name, email, plan, noFreeAllowance });
  await giveSignupCredits(runtime, account);
  await chooseAccount(tx, id, account.id);
}
