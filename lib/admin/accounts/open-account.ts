import { addMembers, checkedAddress } from "@/lib/access";
import { createAccount } from "@/lib/accounts";
import { type Actor, auditAccount } from "@/lib/audit";
import type { Runtime } from "@/lib/runtime";

/** Whoever signs in with `email` is its owner. Gives the account's id. */
export function openAccount(
  runtime: Runtime,
  actor: Actor,
  fields: { name: string; plan: string; email?: string; externalId?: string },
): Promise<string> {
  return runtime.prisma.$transaction(async (tx) => {
    const email = fields.email && checkedAddress(fields.email, "email");
    const account = await createAccount(runtime, tx, { ...fields, email });
    if (email) await addMembers(tx, account.id, [{ email, role: "owner" }]);
    await auditAccount(account, actor, { action: "account.created", summary: `Made the account on ${fields.plan}` });
    return account.id;
  });
}
