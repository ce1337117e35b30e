import type { ReactNode } from "react";
import { formatDate, Notice } from "@/components/ui";
import { listRemovals } from "@/lib/access/members";
import type { UserContext } from "@/lib/auth";
import { DAY_MS } from "@/lib/kit/time";

const SHOWN_DAYS = 7;

/** Says why an account has gone. A user who has other accounts is told for a week, and one who has none until they do. */
export async function RemovalNotices({ runtime, user, memberships }: Omit<UserContext, "actor">): Promise<ReactNode> {
  const since = memberships.length > 0 ? runtime.clock.now() - SHOWN_DAYS * DAY_MS : 0;
  const removals = (await listRemovals(runtime.prisma, user.id)).filter(({ at }) => at.getTime() > since);
  return removals.map(({ accountId, accountName, at }) => (
    <Notice key={accountId} title={`You were removed from ${accountName}`}>
      Since {formatDate(at, user.timeZone)} you cannot see that account. One of its owners can invite you again.
    </Notice>
  ));
}
