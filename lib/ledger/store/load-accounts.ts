import { type CatalogStore, INSTALLATION_JSON, type Installation } from "@/lib/catalog/store";
import type { Catalog } from "@/lib/catalog/types";
import type { Clock } from "@/lib/kit/clock";
import { epochMs, listParameter, queryJson, SEPARATOR, type Sql, type Statement } from "@/lib/kit/sql";
import type { Instant } from "@/lib/kit/time";
import { MAX_HOLD_MS } from "../core/holds";
import { foldEndedKeys } from "../core/key-meters";
import { presentTerms } from "../core/plans";
import type { MutableState } from "../core/state";
import { inDrawOrder } from "../core/working-state";
import { type GrantRow, grantFromRow } from "../rows";
import { loadTimeline, type TimelineColumns } from "../stored-timeline";
import type { Controls, KeyTerms } from "../types";
import { GRANT_JSON, timestampOf } from "./fragments";
import { catchUpHolds, hasManyHolds, type KnownHolds, openHoldsOf, parseHolds } from "./hold-log";
import { meterFromText } from "./meter-text";

/** An account's state, with the versions that must be unchanged for a commit that is decided on it to apply. */
export interface Snapshot extends KnownHolds {
  state: MutableState;
  version: number;
  catalogVersion: number;
  clockEpoch: number;
}

interface AccountJson extends TimelineColumns {
  id: string;
  version: number;
  meter: string;
  holdChanges: number;
  externalId: string | null;
  anchor: Instant;
  suspended: boolean;
  closedAt: Instant | null;
  controls: Controls;
  keys: (KeyTerms & { id: string })[] | null;
  endedKeys: Record<string, string> | null;
  grants: GrantRow[] | null;
  holds: string[] | null;
}

// Expired grants are loaded back to a day before the account's own time, since an open hold, a debt or a stream's
// record may still draw on a grant that was live then. A rollover is loaded until it has been carried on.
const GRANTS_SINCE = timestampOf(`(least($2::text::bigint, (s.meter::json->>'at')::bigint) - ${MAX_HOLD_MS})`);
const LOAD: Statement = {
  name: "load-accounts",
  text: `SELECT json_build_object('installation', ${INSTALLATION_JSON}, 'accounts', (
    SELECT json_agg(json_build_object('id', a.id, 'version', s.version, 'meter', s.meter, 'externalId', a.external_id,
      'plan', a.plan, 'planVersion', a.plan_version, 'overrides', a.overrides, 'anchor', ${epochMs("a.anchor")},
      'suspended', a.suspended, 'closedAt', ${epochMs("a.closed_at")}, 'timeline', a.timeline, 'controls', a.controls,
      'keys', (SELECT json_agg(json_build_object('id', id, 'budget', budget, 'expiresAt', ${epochMs("expires_at")},
          'operations', operations, 'name', name, 'line', coalesce(line, id)))
        FROM api_keys WHERE account_id = a.id AND revoked_at IS NULL),
      'endedKeys', (SELECT json_object_agg(id, line) FROM api_keys WHERE account_id = a.id AND revoked_at IS NOT NULL
        AND line = ANY (ARRAY(SELECT line FROM api_keys WHERE account_id = a.id AND revoked_at IS NULL))),
      'grants', (SELECT json_agg(${GRANT_JSON}) FROM grants g WHERE account_id = a.id AND unspent > 0
        AND (expires_at IS NULL OR expires_at > ${GRANTS_SINCE} OR kind = 'rollover')),
      'holdChanges', s.hold_changes, 'holds', CASE WHEN a.id <> ALL (${listParameter(3)}) THEN ${openHoldsOf("a.id")} END))
    FROM unnest(${listParameter(1)}) wanted (id)
    JOIN accounts a ON a.id = wanted.id JOIN account_states s ON s.account_id = wanted.id))::text`,
};

/**
 * Reads accounts in one statement, and refreshes the catalog and the clock by it. Unknown ids are left out. Where
 * `earlier` has an account with many holds, only those that changed are read.
 */
export async function loadAccounts(
  sql: Sql,
  catalogs: CatalogStore,
  clock: Clock,
  ids: readonly string[],
  earlier?: { get(id: string): Snapshot | undefined },
): Promise<Snapshot[]> {
  const crowded = ids.flatMap((id) => earlier?.get(id) ?? []).filter(hasManyHolds);
  for (;;) {
    const clockEpoch = clock.storedEpoch;
    const values = [ids.join(SEPARATOR), String(clock.now()), crowded.map(({ state }) => state.id).join(SEPARATOR)];
    const found = await queryJson<{ installation: Installation; accounts: AccountJson[] | null }>(sql, LOAD, values);
    await catalogs.follow(found?.installation ?? null, sql);
    // The test clock has moved since the query chose its grants, so the accounts are read again.
    if (clock.storedEpoch !== clockEpoch) continue;
    const catalog = catalogs.current;
    const snapshots: Snapshot[] = [];
    for (const account of found?.accounts ?? []) {
      const state = await stateOf(account, catalog, (version) => catalogs.plansAt(version, sql));
      const { version, holdChanges } = account;
      const known = crowded.find((each) => each.state.id === account.id);
      if (known) state.holds = await catchUpHolds(sql, known, holdChanges);
      snapshots.push({ state, version, holdChanges, catalogVersion: catalog.version, clockEpoch });
    }
    return snapshots;
  }
}

async function stateOf(
  account: AccountJson,
  catalog: Catalog,
  catalogAt: (version: number) => Promise<Pick<Catalog, "plans">>,
): Promise<MutableState> {
  const { id, externalId, anchor, suspended, closedAt, controls } = account;
  const timeline = await loadTimeline(account, catalogAt);
  const terms = presentTerms(catalog, timeline, controls);
  const keys = new Map((account.keys ?? []).map((key) => [key.id, key]));
  const meter = meterFromText(account.meter);
  const endedKeys = new Map(Object.entries(account.endedKeys ?? {}));
  meter.keys = foldEndedKeys(meter.keys, { keys, endedKeys });
  return {
    id,
    externalId,
    standing: { timeline, terms, anchor, suspended, closedAt, controls },
    meter,
    keys,
    endedKeys,
    grants: (account.grants ?? []).map(grantFromRow).sort(inDrawOrder),
    holds: parseHolds(account.holds),
  };
}
