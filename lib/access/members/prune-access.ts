import type { Kit } from "@/lib/kit/kit";
import { HOUR_MS, wallTime } from "@/lib/kit/time";

/** Deletes sessions, links and invitations that can no longer be used and no longer count against a limit. */
export async function pruneAccess({ prisma, clock }: Kit): Promise<void> {
  await prisma.session.deleteMany({ where: { expiresAt: { lte: new Date(wallTime()) } } });
  await prisma.signInLink.deleteMany({ where: { createdAt: { lte: new Date(clock.now() - HOUR_MS) } } });
  await prisma.invitation.deleteMany({ where: { expiresAt: { lte: clock.date() } } });
}
