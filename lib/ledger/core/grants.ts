import { checkPoolStays } from "@/lib/catalog/leaving";
import { maxOf, minOf, type Units, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import { isoTime } from "@/lib/kit/time";
import type { InputOf, ResultOf } from "../commands";
import type { Entry, EntryDetail, EntryKind, Grant } from "../types";
import { balanceOf, isLive } from "./balance";
import { watchCredits } from "./low-credits";
import type { WorkingState } from "./working-state";

type GrantMoves = NonNullable<EntryDetail["grants"]>;

/** Gifts are limited since live grants are kept in memory. Bought credits are not, since they are paid for. */
const MAX_LIVE_GIFTS = 10_000;

export function grant(state: WorkingState, input: InputOf<"grant">): ResultOf<"grant"> {
  const pool = state.pool(input.pool);
  if (input.units <= 0n) throw invalidRequest("credits", "credits must be more than 0.");
  checkPoolStays(state.context.catalog, pool);
  if (input.kind === "gift" && input.expiresAt !== null && input.expiresAt <= state.now) {
    throw invalidRequest("expires_at", `expires_at must be after the present time, ${isoTime(state.now)}.`);
  }
  if (input.kind === "gift" && state.grants.length >= MAX_LIVE_GIFTS) {
    throw invalidRequest("credits", `This account has ${MAX_LIVE_GIFTS} unspent grants, which is the limit.`);
  }
  const made = addGrant(state, input, []);
  watchCredits(state, pool);
  if (input.kind === "top_up") {
    const credits = unitsToText(input.units, pool.decimals);
    const expires = input.expiresAt === null ? null : isoTime(input.expiresAt);
    state.tellSeller("top_up.granted", { grant_id: made.grant.id, pool: pool.id, credits, expires_at: expires });
  }
  return made;
}

export function addGrant(
  state: WorkingState,
  { kind, pool, units, reason, expiresAt }: Omit<InputOf<"grant">, "kind"> & Pick<Grant, "kind">,
  otherMoves: GrantMoves,
): ResultOf<"grant"> {
  const added: Grant = {
    id: state.context.newId("grt"),
    seq: state.meter.seq + 1,
    pool,
    kind,
    credits: units,
    unspent: units,
    withdrawn: 0n,
    takenBack: 0n,
    owed: 0n,
    reason,
    createdAt: state.now,
    expiresAt,
    frozenAt: null,
  };
  state.putGrant(added);
  const grants = [...otherMoves, { id: added.id, units: Number(units) }];
  const entry = appendChange(state, kind === "rollover" ? kind : "grant", pool, units, { reason, grants });
  return { grant: added, entry };
}

function appendChange(
  state: WorkingState,
  kind: EntryKind,
  pool: string,
  credits: Units,
  detail: EntryDetail,
  unpaid = 0n,
): Entry {
  return state.append({ kind, pool, credits, unpaid, remaining: balanceOf(state, state.pool(pool)).remaining, detail });
}

/** The granted credits that no open hold needs, and that can therefore be taken back. */
function unheldGrants(state: WorkingState, poolId: string): Units {
  const { grants, remaining } = balanceOf(state, state.pool(poolId));
  return minOf(grants, remaining ?? grants);
}

export function takeBack(state: WorkingState, { pool, units, reason, grantId }: InputOf<"take_back">): Entry {
  const sources = state.grants
    .filter((each) => each.pool === pool && isLive(each, state.now) && (grantId ?? each.id) === each.id)
    .sort((a, b) => Number(a.kind === "top_up") - Number(b.kind === "top_up"));
  const unspent = sources.reduce((sum, each) => sum + each.unspent, 0n);
  const available = minOf(unheldGrants(state, pool), unspent);
  if (units <= 0n) throw invalidRequest("credits", "credits must be more than 0.");
  if (units > available) {
    const most = unitsToText(available, state.pool(pool).decimals);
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
    state.putGrant({ ...source, unspent: source.unspent - taken, withdrawn: source.withdrawn + taken });
    return { id: source.id, units: Number(-taken) };
  });
  return appendChange(state, "take_back", pool, -units, { reason, grants });
}

export function adjustGrant(
  state: WorkingState,
  { grantId, takenBack, frozen, reason }: InputOf<"adjust_grant">,
): Grant {
  let adjusted = state.findGrant(grantId);
  if (!adjusted) throw notFound("grant");
  // Credits that an admin took back by hand are gone already, so a refund does not take them a second time.
  const change =
    maxOf(0n, minOf(takenBack, adjusted.credits) - adjusted.withdrawn) - adjusted.takenBack - adjusted.owed;
  if (change !== 0n) adjusted = moveTakenBack(state, adjusted, change, reason);
  if (frozen === (adjusted.frozenAt !== null)) return adjusted;
  adjusted = { ...adjusted, frozenAt: frozen ? state.now : null };
  state.putGrant(adjusted);
  const credits = frozen ? -adjusted.unspent : adjusted.unspent;
  appendChange(state, frozen ? "freeze" : "unfreeze", adjusted.pool, credits, {
    reason,
    grants: [{ id: grantId, units: 0 }],
  });
  return adjusted;
}

/** Takes `change` more from a grant, which owes what is spent or held. A negative change clears that debt first. */
function moveTakenBack(state: WorkingState, from: Grant, change: Units, reason: string): Grant {
  const unspent = isLive(from, state.now) ? minOf(from.unspent, unheldGrants(state, from.pool)) : from.unspent;
  const owed = change > 0n ? change - minOf(change, unspent) : maxOf(change, -from.owed);
  const taken = change - owed;
  const moved = { ...from, unspent: from.unspent - taken, takenBack: from.takenBack + taken, owed: from.owed + owed };
  state.putGrant(moved);
  const grants = [{ id: from.id, units: Number(-taken) }];
  appendChange(state, "take_back", from.pool, -taken, { reason, grants }, owed);
  return moved;
}
