import { isFareboxError } from "@/lib/kit/errors";
import type { Command, CommandType, InputOf, ResultOf } from "../commands";
import { isRefusal } from "../refusal";
import type { AccountState } from "../types";
import { advance } from "./advance";
import { checkThresholds, mailAlerts, raise } from "./alerts";
import { capture } from "./captures";
import { charge, openUsage } from "./charges";
import { configure } from "./configure";
import { forgive, payDebts } from "./debts";
import type { Context, Decision, History } from "./decision";
import { adjustGrant, grant, takeBack } from "./grants";
import { backHold, extendHold, placeHold, release } from "./holds";
import { close, setTimeline } from "./plans";
import { read } from "./read";
import { reverse, weighReversal } from "./reverse";
import { delayTopUp, pauseTopUps, settleTopUp } from "./top-ups";
import { Draft } from "./working-state";

const RULES: { [Type in CommandType]: (draft: Draft, input: InputOf<Type>) => ResultOf<Type> } = {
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
  weigh_reversal: weighReversal,
  forgive,
  open_usage: openUsage,
  set_timeline: setTimeline,
  suspend(draft, { suspended }) {
    draft.setStanding({ suspended });
    return null;
  },
  close,
  configure,
  settle_top_up: settleTopUp,
  delay_top_up: delayTopUp,
  pause_top_ups: pauseTopUps,
  alert(draft, { alert }) {
    raise(draft, alert);
    return null;
  },
};

/** The one function that decides every change to an account. It reads no clock and no database, and changes nothing. */
export function decide<Type extends CommandType>(
  state: AccountState,
  command: Command<Type>,
  context: Context,
  history: History,
): Decision<ResultOf<Type>> {
  const begin = (): Draft => {
    const draft = new Draft(state, context, history);
    advance(draft);
    return draft;
  };
  let draft = begin();
  let outcome: Decision<ResultOf<Type>>["outcome"];
  try {
    outcome = { ok: true, result: RULES[command.type as Type](draft, command as InputOf<Type>) };
    payDebts(draft);
    if (draft.changed) checkThresholds(draft);
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    // A refusal keeps its count and its alert. Any other error keeps only what the passing of time did.
    if (!isRefusal(error)) draft = begin();
    outcome = { ok: false, error };
  }
  mailAlerts(draft);
  return draft.finish(outcome);
}
