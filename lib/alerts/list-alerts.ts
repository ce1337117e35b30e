import type { Tx } from "@/lib/kit/database";
import { badCursor } from "@/lib/kit/errors";
import type { Alert as AlertRow } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { AlertNotice } from "@/lib/ledger/events";
import { type ListPage, type PageQuery, pageOf } from "@/lib/usage/entry-cursor";

const KEEP_DISMISSED_MS = 400 * DAY_MS;

export type Alert = AlertNotice & { id: string; createdAt: Instant; dismissedAt: Instant | null };

/** Newest first, dismissed ones too. */
export async function listAlerts(
  { prisma }: Kit,
  accountId: string,
  { limit, cursor }: PageQuery,
): Promise<ListPage<Alert>> {
  const last =
    cursor && isId("alr", cursor) ? await prisma.alert.findFirst({ where: { accountId, id: cursor } }) : null;
  if (cursor && !last) throw badCursor();
  const rows = await prisma.alert.findMany({
    where: { accountId, position: last ? { lt: last.position } : undefined },
    orderBy: { position: "desc" },
    take: limit + 1,
  });
  return pageOf(rows.map(alertFromRow), limit);
}

/** In the order in which they were raised. */
export async function findAlerts(tx: Tx, accountId: string, ids: readonly string[]): Promise<Alert[]> {
  const rows = await tx.alert.findMany({ where: { accountId, id: { in: [...ids] } }, orderBy: { position: "asc" } });
  return rows.map(alertFromRow);
}

/** The key that an alert is about, as the API and webhooks give it. */
export function keyOfAlert(alert: Alert): { key_id: string | null; key_name: string | null } {
  const data = alert.kind === "spike" || alert.kind === "key_budget_reached" ? alert.data : null;
  return { key_id: data?.keyId ?? null, key_name: data?.keyName ?? null };
}

export async function pruneAlerts({ prisma, clock }: Kit): Promise<void> {
  const old = new Date(clock.now() - KEEP_DISMISSED_MS);
  await prisma.alert.deleteMany({ where: { createdAt: { lt: old }, dismissedAt: { not: null } } });
}

function alertFromRow({ id, kind, pool, percent, data, createdAt, dismissedAt }: AlertRow): Alert {
  const notice = { kind, pool: pool ?? undefined, percent: percent ?? undefined, data } as AlertNotice;
  return { ...notice, id, createdAt: createdAt.getTime(), dismissedAt: dismissedAt?.getTime() ?? null };
}
