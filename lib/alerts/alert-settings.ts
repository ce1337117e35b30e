import { checkedAddress } from "@/lib/access/address";
import { type Actor, auditAccount } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { invalidRequest } from "@/lib/kit/errors";
import type { Controls } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";

const MAX_ALERT_ADDRESSES = 10;

export interface AlertSettings {
  /** Percentages, beside 80 and 100. */
  thresholds: readonly number[];
  /** Beside the owners'. */
  addresses: readonly string[];
  onSpike: NonNullable<Controls["onSpike"]>;
}

export async function readAlertSettings({ ledger, prisma }: Runtime, accountId: string): Promise<AlertSettings> {
  const [view, addresses] = await Promise.all([ledger.read(accountId), listAlertAddresses(prisma, accountId)]);
  const { thresholds, onSpike = "alert" } = view.standing.controls;
  return { thresholds, addresses, onSpike };
}

/** Saves all that is given, or nothing. A setting that is left out stays as it is. */
export async function saveAlertSettings(
  runtime: Runtime,
  actor: Actor,
  accountId: string,
  settings: Partial<AlertSettings>,
): Promise<void> {
  const addresses = new Set(settings.addresses?.map((address) => checkedAddress(address, "addresses")));
  if (addresses.size > MAX_ALERT_ADDRESSES) {
    throw invalidRequest("addresses", `Give at most ${MAX_ALERT_ADDRESSES} addresses.`);
  }
  await runtime.ledger.transact(accountId, async (account) => {
    await account.apply({ type: "configure", thresholds: settings.thresholds, onSpike: settings.onSpike });
    await auditAccount(account, actor, { action: "account.alerts_set", summary: "Changed the alert settings" });
    if (!settings.addresses) return;
    await eraseAlertAddresses(account.tx, accountId);
    await account.tx.alertAddress.createMany({ data: [...addresses].map((email) => ({ accountId, email })) });
  });
}

export async function listAlertAddresses(tx: Tx, accountId: string): Promise<string[]> {
  const rows = await tx.alertAddress.findMany({ where: { accountId }, orderBy: { email: "asc" } });
  return rows.map(({ email }) => email);
}

export async function eraseAlertAddresses(tx: Tx, accountId: string): Promise<void> {
  await tx.alertAddress.deleteMany({ where: { accountId } });
}
