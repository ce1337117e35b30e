import { SELLER_EVENT } from "@/lib/ledger/events";
import { renameKeysInAnswers } from "@/lib/ledger/idempotency";
import type { LockedAccount } from "@/lib/ledger/locked-account";

const ERASED = "Erased";

/** People name keys after themselves, so closing erases the names, and every copy that was made of them. */
export async function eraseKeyNames({ tx, id }: LockedAccount): Promise<void> {
  const { count } = await tx.apiKey.updateMany({ where: { accountId: id }, data: { name: ERASED } });
  if (count === 0) return;
  await tx.$executeRaw`
    UPDATE key_changes SET key_name = ${ERASED}, changes = changes - 'name' WHERE account_id = ${id}`;
  await tx.$executeRaw`
    UPDATE jobs SET payload = jsonb_set(payload, '{data,name}', to_jsonb(${ERASED}::text))
    WHERE kind = ${SELLER_EVENT.name} AND payload->>'accountId' = ${id} AND payload->>'type' LIKE 'key.%'`;
  await tx.$executeRaw`
    UPDATE webhook_deliveries SET body = jsonb_set(body::jsonb, '{data,name}', to_jsonb(${ERASED}::text))::text
    WHERE account_id = ${id} AND type LIKE 'key.%'`;
  await tx.$executeRaw`
    UPDATE alerts SET data = data || jsonb_build_object('keyName', ${ERASED}::text)
    WHERE account_id = ${id} AND data->>'keyName' IS NOT NULL`;
  await tx.$executeRaw`
    UPDATE audit_records SET summary = without_key_name(summary) WHERE account_id = ${id} AND action LIKE 'key.%'`;
  // An alert's title and message quote the name too.
  await tx.$executeRaw`
    UPDATE webhook_deliveries SET body = jsonb_set(body::jsonb, '{data}', (body::jsonb->'data') || (
      SELECT jsonb_object_agg(key, CASE key WHEN 'key_name' THEN ${ERASED}::text
        ELSE replace(value, '“' || (body::jsonb->'data'->>'key_name') || '”', '“' || ${ERASED}::text || '”') END)
      FROM jsonb_each_text(body::jsonb->'data') WHERE key IN ('key_name', 'title', 'message')))::text
    WHERE account_id = ${id} AND type = 'alert.raised' AND strpos(body, '"key_name":"') > 0`;
  await renameKeysInAnswers(tx, id, ERASED);
}
