import type { Tx } from "@/lib/kit/database";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { lockMembers } from "../locks";
import type { Role } from "../types";

export async function changeRole(kit: Kit, accountId: string, userId: string, role: Role): Promise<void> {
  await keepingAnOwner(kit, accountId, (tx) => tx.member.updateMany({ where: { accountId, userId }, data: { role } }));
}

export async function removeMember(kit: Kit, accountId: string, userId: string): Promise<void> {
  await keepingAnOwner(kit, accountId, (tx) => tx.member.deleteMany({ where: { accountId, userId } }));
}

async function keepingAnOwner(
  kit: Kit,
  accountId: string,
  change: (tx: Tx) => Promise<{ count: number }>,
): Promise<void> {
  await kit.prisma.$transaction(async (tx) => {
    await lockMembers(tx, accountId);
    if ((await change(tx)).count === 0) throw notFound("member");
    if ((await tx.member.count({ where: { accountId, role: "owner" } })) === 0) {
      throw new FareboxError("conflict", "An account keeps one owner. Make someone else an owner first.");
    }
  });
}
