import type { Tx } from "@/lib/kit/database";
import { type Member, roleOf } from "../types";

/** In the order in which they joined. */
export async function listMembers(tx: Tx, accountId: string): Promise<Member[]> {
  const rows = await tx.member.findMany({
    where: { accountId },
    include: { user: true },
    orderBy: { position: "asc" },
  });
  return rows.map(({ role, user }) => ({
    userId: user.id,
    email: user.email,
    name: user.name,
    role: roleOf(role),
    signedInAt: user.signedInAt,
  }));
}

export async function listOwnerEmails(tx: Tx, accountId: string): Promise<string[]> {
  return (await listMembers(tx, accountId)).filter(({ role }) => role === "owner").map(({ email }) => email);
}
