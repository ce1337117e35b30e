import { maxOf, minOf, type Units, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import { isoTime } from "@/lib/kit/time";
import type { InputOf, ResultOf } from "../commands";
import type { Entry, EntryDetail, EntryKind, Grant } from "../types";
import { balanceOf, isLive } from "./balance";
import type { Draft } from "./working-state";

type GrantMoves = NonNullable<EntryDetail["grants"]>;

/** Every live grant is kept in memory. Bought credits are never turned away, and they get used up in order. */
const MAX_LIVE_GIFTS = 10_000;

export function grant(draft: Draft, input: InputOf<"grant">): ResultOf<"grant"> {
  const pool = draft.pool(input.pool);
  if (input.units <= 0n) throw invalidRequest("credits", "credits must be more than 0.");
  if (input.kind === "gift" && input.expiresAt !== null && input.expiresAt <= draft.now) {
    throw invalidRequest("expires_at", `expires_at must be after the present time, ${isoTime(draft.now)}.`);
  }
  if (input.kind === "gift" && draft.grants.length >= MAX_LIVE_GIFTS) {
    throw invalidRequest("credits", `This account has ${MAX_LIVE_GIFTS} unspent grants, which is the limit.`);
  }
  const made = addGrant(draft, input, []);
  if (input.kind === "top_up") {
    const credits = unitsToText(input.units, pool.decimals);
    const expires = input.expiresAt === null ? null : isoTime(input.expiresAt);
    draft.tellSeller("top_up.granted", { grant_id: made.grant.id, pool: pool.id, credits, expires_at: expires });
  }
  return made;
}

export function addGrant(
  draft: Draft,
  { kind, pool, units, reason, expiresAt }: Omit<InputOf<"grant">, "kind"> & Pick<Grant, "kind">,
  otherMoves: GrantMoves,
): ResultOf<"grant"> {
  const added: Grant = {
    id: draft.context.newId("grt"),
    seq: draft.meter.seq + 1,
    pool,
    kind,
    credits: units,
    unspent: units,
    withdrawn: 0n,
    takenBack: 0n,
    owed: 0n,
    reason,
    createdAt: draft.now,
    expiresAt,
    frozenAt: null,
  };
  draft.putGrant(added);
  const grants = [...otherMoves, { id: added.id, units: Number(units) }];
  const entry = appendChange(draft, kind === "rollover" ? kind : "grant", pool, units, { reason, grants });
  return { grant: added, entry };
}

function appendChange(
  draft: Draft,
  kind: EntryKind,
  pool: string,
  credits: Units,
  detail: EntryDetail,
  unpaid = 0n,
): Entry {
  return draft.append({ kind, pool, credits, unpaid, remaining: balanceOf(draft, draft.pool(pool)).remaining, detail });
}

/** What live grants hold beyond what open holds need of them. */
function unheldGrants(draft: Draft, poolId: string): Units {
  const { grants, remaining } = balanceOf(draft, draft.pool(poolId));
  return minOf(grants, remaining ?? grants);
}

export function takeBack(draft: Draft, { pool, units, reason, grantId }: InputOf<"take_back">): Entry {
  const sources = draft.grants
    .filter((each) => each.pool === pool && isLive(each, draft.now) && (grantId ?? each.id) === each.id)
    .sort((a, b) => Number(a.kind === "top_up") - Number(b.kind === "top_up"));
  const there = minOf(
    unheldGrants(draft, pool),
    sources.reduce((sum, each) => sum + each.unspent, 0n),
  );
  if (units <= 0n) throw invalidRequest("credits", "credits must be more than 0.");
  if (units > there) {
    const most = unitsToText(there, draft.pool(pool).decimals);
    throw invalidRequest(
      "credits",
      `Only ${most} granted credits are unspent. To lower the allowance, change the terms.`,
    );
  }
  let rest = units;
  const grants = sources.flatMap((source) => {
    const taken = minOf(rest, source.unspent);
    if (taken === 0n) return [];
    rest -= taken;
    draft.putGrant({ ...source, unspent: source.unspent - taken, withdrawn: source.withdrawn + taken });
    return { id: source.id, units: Number(-taken) };
  });
  return appendChange(draft, "take_back", pool, -units, { reason, grants });
}

export function adjustGrant(draft: Draft, { grantId, takenBack, frozen, reason }: InputOf<"adjust_grant">): Grant {
  let adjusted = draft.findGrant(grantId);
  if (!adjusted) throw notFound("grant");
  // What an admin took back by hand is gone already, and is not taken or owed a second time.
  const change =
    maxOf(0n, minOf(takenBack, adjusted.credits) - adjusted.withdrawn) - adjusted.takenBack - adjusted.owed;
  if (change !== 0n) adjusted = moveTakenBack(draft, adjusted, change, reason);
  if (frozen === (adjusted.frozenAt !== null)) return adjusted;
  adjusted = { ...adjusted, frozenAt: frozen ? draft.now : null };
  draft.putGrant(adjusted);
  const credits = frozen ? -adjusted.unspent : adjusted.unspent;
  appendChange(draft, frozen ? "freeze" : "unfreeze", adjusted.pool, credits, {
    reason,
    grants: [{ id: grantId, units: 0 }],
  });
  return adjusted;
}

/** Credits that open holds need count as spent. A fall in the total first clears what was owed. */
function moveTakenBack(draft: Draft, from: Grant, change: Units, reason: string): Grant {
  const unspent = isLive(from, draft.now) ? minOf(from.unspent, unheldGrants(draft, from.pool)) : from.unspent;
  const owed = change > 0n ? change - minOf(change, unspent) : maxOf(change, -from.owed);
  const taken = change - owed;
  const moved = { ...from, unspent: from.unspent - taken, takenBack: from.takenBack + taken, owed: from.owed + owed };
  draft.putGrant(moved);
  appendChange(
    draft,
    "take_back",
    from.pool,
    -taken,
    { reason, grants: [{ id: from.id, units: Number(-taken) }] },
    owed,
  );
  return moved;
}
