import assert from "node:assert";
import { isFareboxError } from "@/lib/kit/errors";
import type { Command, CommandType, InputOf, ResultOf } from "../commands";
import { isRefusal } from "../refusal";
import type { AccountState } from "../types";
import { advance } from "./advance";
import { checkThresholds, forgetMetRefusals, mailAlerts, raiseAlert } from "./alerts";
import { capture } from "./captures";
import { charge, openUsage } from "./charges";
import { configure } from "./configure";
import { forgive, payDebts } from "./debts";
import type { Context, Decision, History } from "./decision";
import { adjustGrant, grant, takeBack } from "./grants";
import { backHold, extendHold, placeHold, release } from "./holds";
import { close, setTimeline } from "./plans";
import { read } from "./read";
import { previewReversal, reverse } from "./reverse";
import { judgeSpike } from "./spikes";
import { announceSubscription } from "./subscription-news";
import { delayTopUp, pauseTopUps, settleTopUp } from "./top-ups";
import { WorkingState } from "./working-state";

const RULES: { [Type in CommandType]: (state: WorkingState, input: InputOf<Type>) => ResultOf<Type> } = {
  charge,
  hold: placeHold,
  capture,
  back_hold: backHold,
  release,
  extend: extendHold,
  read,
  grant,
  take_back: takeBack,
  adjust_grant: adjustGrant,
  reverse,
  preview_reversal: previewReversal,
  forgive,
  open_usage: openUsage,
  set_timeline: setTimeline,
  suspend(state, { suspended }) {
    state.setStanding({ suspended });
    return null;
  },
  close,
  configure,
  settle_top_up: settleTopUp,
  delay_top_up: delayTopUp,
  pause_top_ups: pauseTopUps,
  judge_spike: judgeSpike,
  alert(state, { alert }) {
    raiseAlert(state, alert);
    return null;
  },
};

/** The one function that decides every change to an account. It reads no clock and no database, and changes nothing. */
export function decide<Type extends CommandType>(
  before: AccountState,
  command: Command<Type>,
  context: Context,
  history: History,
): Decision<ResultOf<Type>> {
  const begin = (): WorkingState => {
    const state = new WorkingState(before, context, history);
    advance(state);
    return state;
  };
  let state = begin();
  let outcome: Decision<ResultOf<Type>>["outcome"];
  try {
    outcome = { ok: true, result: RULES[command.type as Type](state, command as InputOf<Type>) };
    payDebts(state);
    if (state.changed) checkThresholds(state);
    if (state.changed) forgetMetRefusals(state);
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    // A refusal may alert or start a top-up, so its changes are kept. Any other error undoes the command's changes.
    if (!isRefusal(error)) state = begin();
    outcome = { ok: false, error };
  }
  assertInvariants(state);
  mailAlerts(state);
  announceSubscription(state);
  return state.finish(outcome);
}

/** A fault in a rule fails its one command. Only what the command wrote is checked, so old data is never refused. */
function assertInvariants({ changedGrants, entries }: WorkingState): void {
  for (const { unspent, owed } of changedGrants) assert(unspent >= 0n && owed >= 0n, "A grant went below 0");
  for (const { kind, credits, fromAllowance, fromGrants, fromOverage, unpaid } of entries) {
    if (kind !== "charge" && kind !== "debt_payment") continue;
    assert(fromAllowance >= 0n && fromGrants >= 0n && fromOverage >= 0n && unpaid >= 0n, "A charge drew below 0");
    assert(fromAllowance + fromGrants + fromOverage === credits, "A charge's draws do not add up to the charge");
  }
}
