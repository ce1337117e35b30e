import { createHmac } from "node:crypto";
import { SAMPLE_USERS } from "@/lib/access";
import { memberActor } from "@/lib/audit";
import { firstSample, type SampleRequest } from "@/lib/catalog/describing/sample-request";
import { matchRoute } from "@/lib/catalog/request/match-route";
import { createKey } from "@/lib/keys";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { CAST } from "./cast";
import type { Sample } from "./samples/sample";

export const CUSTOMER = memberActor({ email: SAMPLE_USERS.customer });

/** Enough for a few calls of any preset. */
const FEW_CREDITS = 200n;

export interface FirstCall extends SampleRequest {
  accountName: string;
  key: string;
}

/** Only hashes of keys are stored, so the keys that the demo prints are worked out from its secret. */
export function demoKey({ settings }: Runtime, accountId: string, generation: number): string {
  return `fbx_${createHmac("sha256", settings.secret).update(`${accountId} ${generation}`).digest("hex")}`;
}

/**
 * A call that works, whatever visitors did in earlier runs: a revoked key is replaced, an empty account is given
 * credits, and a closed one is passed over. Null if no sample account can call at all.
 */
export async function prepareFirstCall(runtime: Runtime, { firstCall, firstBody }: Sample): Promise<FirstCall | null> {
  const wanted = { method: firstBody ? "POST" : "GET", path: firstCall, body: firstBody };
  for (const { id: externalId } of CAST) {
    const found = await runtime.prisma.account.findUnique({ where: { externalId } });
    if (!found) continue;
    const call = await runtime.ledger.transact(found.id, async (account) => {
      const { catalog, standing, balances } = await account.view();
      const fallback = firstSample(catalog, standing.terms);
      if (standing.suspended || standing.closedAt !== null || fallback?.method !== wanted.method) return null;
      const { pool, remaining = null } = balances.get(catalog.defaultPool.id) ?? { pool: catalog.defaultPool };
      const units = FEW_CREDITS * 10n ** BigInt(pool.decimals);
      if (remaining !== null && remaining < units) {
        const reason = "For trying the demo";
        await account.apply({ type: "grant", kind: "gift", pool: pool.id, units, reason, expiresAt: null });
      }
      const { method, path, body } = matchRoute(catalog, wanted.method, wanted.path) ? wanted : fallback;
      return { accountName: found.name, key: await workingKey(runtime, account), method, path, body };
    });
    if (call) return call;
  }
  return null;
}

async function workingKey(runtime: Runtime, account: LockedAccount): Promise<string> {
  for (let generation = 0; ; generation++) {
    const key = demoKey(runtime, account.id, generation);
    const made = await createKey(account, CUSTOMER, { name: "Demo", key });
    if (made.key.status === "active" && made.key.budget === null) return key;
  }
}
