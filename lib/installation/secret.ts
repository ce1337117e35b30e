import { createHmac } from "node:crypto";
import type { Tx } from "@/lib/kit/database";
import { StartError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { SEND_MAIL } from "@/lib/kit/mail";
import { type SealPurpose, type SecretHolder, seal, unseal } from "@/lib/kit/seal";

/** A value in the database that is sealed under FAREBOX_SECRET. */
interface Sealed {
  purpose: SealPurpose;
  value: string;
  replace(value: string): Promise<unknown>;
  /** Null for a value that must stay, though it cannot be read. */
  drop: (() => Promise<unknown>) | null;
}

export interface SecretChange {
  resealed: number;
  lost: number;
}

/** Stops a start under another secret than the database's, and records the first one. */
export async function checkSecret(kit: Kit): Promise<void> {
  await kit.prisma.$transaction(async (tx) => {
    if (!(await isOwnSecret(kit, tx))) {
      throw new StartError(
        "FAREBOX_SECRET is not the secret that this database was set up with, so its queued mail and webhook secrets " +
          "could not be read. Put the earlier secret back, or move the data to this one with `farebox secret change`.",
      );
    }
    await tx.installation.updateMany({ where: { secretCheck: null }, data: { secretCheck: checkOf(kit) } });
  });
}

export function hasOwnSecret(kit: Kit): Promise<boolean> {
  return kit.prisma.$transaction((tx) => isOwnSecret(kit, tx));
}

/**
 * Moves the database from the `old` secret to the one in the settings, or gives null if it has that one already.
 * Without `old`, what was sealed is lost.
 */
export function changeSecret(kit: Kit, old: string | null): Promise<SecretChange | null> {
  const before = old === null ? null : { settings: { secret: old } };
  return kit.prisma.$transaction(
    async (tx) => {
      const hasOld = before !== null && old !== kit.settings.secret && (await isOwnSecret(before, tx));
      if (!hasOld && (await isOwnSecret(kit, tx))) return null;
      if (before && !hasOld) {
        throw new StartError("The old secret is not the one that this database was set up with. Nothing was changed.");
      }
      const change = { resealed: 0, lost: 0 };
      for (const { purpose, value, replace, drop } of await findSealed(tx)) {
        const text = before && unseal(before, purpose, value);
        await (text === null ? drop?.() : replace(seal(kit, purpose, text)));
        change[text === null ? "lost" : "resealed"] += 1;
      }
      // Claims of a free allowance are hashes, which cannot be made again under another key, so their key is kept.
      const { mailboxKey } = await tx.installation.findFirstOrThrow();
      const key = before && mailboxKey ? unseal(before, "mailbox-key", mailboxKey) : old;
      await tx.installation.updateMany({
        data: { secretCheck: checkOf(kit), mailboxKey: key && seal(kit, "mailbox-key", key) },
      });
      await tx.session.deleteMany();
      return change;
    },
    { timeout: 600_000 },
  );
}

/** Holds the installation's row until `tx` ends, so that of two first starts the second sees the first's secret. */
async function isOwnSecret(holder: SecretHolder, tx: Tx): Promise<boolean> {
  const [row] = await tx.$queryRaw<{ check: string | null }[]>`
    SELECT secret_check AS "check" FROM installation FOR UPDATE`;
  if (row?.check) return row.check === checkOf(holder);
  // Release 0.1.0 stored no check, so its sealed values are the only witnesses.
  const sealed = await findSealed(tx);
  return sealed.length === 0 || sealed.some(({ purpose, value }) => unseal(holder, purpose, value) !== null);
}

function checkOf({ settings }: SecretHolder): string {
  return createHmac("sha256", settings.secret).update("check").digest("hex");
}

async function findSealed(tx: Tx): Promise<Sealed[]> {
  const found: Sealed[] = [];
  for (const { id, payload } of await tx.job.findMany({ where: { kind: SEND_MAIL.name } })) {
    found.push({
      purpose: "mail",
      value: (payload as { sealed: string }).sealed,
      replace: (sealed) => tx.job.updateMany({ where: { id }, data: { payload: { ...(payload as object), sealed } } }),
      drop: () => tx.job.deleteMany({ where: { id } }),
    });
  }
  for (const endpoint of await tx.webhookEndpoint.findMany()) {
    for (const column of ["secret", "previousSecret"] as const) {
      const value = endpoint[column];
      const replace = (sealed: string): Promise<unknown> =>
        tx.webhookEndpoint.updateMany({ where: { id: endpoint.id }, data: { [column]: sealed } });
      if (value) found.push({ purpose: "webhook", value, replace, drop: null });
    }
  }
  return found;
}
