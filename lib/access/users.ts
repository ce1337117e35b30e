import type { Tx } from "@/lib/kit/database";
import { invalidRequest } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { isTimeZone } from "@/lib/kit/time";

/** Browsers and Intl give these zones under names that their cities no longer have. */
const RENAMED = new Map([
  ["Asia/Calcutta", "Asia/Kolkata"],
  ["Asia/Katmandu", "Asia/Kathmandu"],
  ["Asia/Rangoon", "Asia/Yangon"],
  ["Asia/Saigon", "Asia/Ho_Chi_Minh"],
  ["Europe/Kiev", "Europe/Kyiv"],
  ["America/Godthab", "America/Nuuk"],
]);

export function presentZoneName(zone: string): string {
  return RENAMED.get(zone) ?? zone;
}

/** Who the demo's buttons sign in as. */
export const SAMPLE_USERS = { customer: "customer@example.com", admin: "admin@example.com" } as const;

export interface UserRecord {
  id: string;
  email: string;
  name: string | null;
}

const RECORD = { id: true, email: true, name: true } as const;

export function findUser(tx: Tx, where: { id: string } | { email: string }): Promise<UserRecord | null> {
  return tx.user.findUnique({ where, select: RECORD });
}

/** `email` is a checked address. */
export async function ensureUser(tx: Tx, email: string, name: string | null = null): Promise<UserRecord> {
  await tx.user.createMany({ data: { id: newId("usr"), email, name }, skipDuplicates: true });
  return tx.user.findUniqueOrThrow({ where: { email }, select: RECORD });
}

export async function updateProfile(
  kit: Kit,
  userId: string,
  profile: { name?: string | null; timeZone?: string },
): Promise<void> {
  const { name, timeZone } = profile;
  if (timeZone !== undefined && !isTimeZone(timeZone))
    throw invalidRequest("time_zone", "Choose a time zone from the list.");
  await kit.prisma.user.updateMany({
    where: { id: userId },
    data: { name, timeZone: timeZone && presentZoneName(timeZone) },
  });
}

/** Remembers which account the portal opens. */
export async function chooseAccount(tx: Tx, userId: string, accountId: string): Promise<void> {
  await tx.user.updateMany({ where: { id: userId }, data: { currentAccountId: accountId } });
}
