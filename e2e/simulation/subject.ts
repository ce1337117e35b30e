import type { Catalog } from "@/lib/catalog/types";
import type { Command, CommandType, ResultOf } from "@/lib/ledger/commands";
import {
  type AlertNotice,
  OVERAGE_DUE,
  OVERAGE_REVERSED,
  type OverageDue,
  type OverageReversed,
  TOP_UP_REQUESTED,
  type TopUpRequest,
} from "@/lib/ledger/events";
import { shifted } from "./catalog";
import type { Edition, KeyId } from "./terms";

export type Effect = { alert: AlertNotice } | { kind: string; payload: object };

/** One account in the ledger under test. */
export interface Subject {
  /** The live one. */
  readonly catalog: Catalog;
  keyIds: Record<KeyId, string>;
  newHoldId(): string;
  /** Replaces the key that has a budget, and ends the old one at once. */
  rollKey(now: number): Promise<void>;
  publish(edition: Edition): Promise<void>;
  /** Throws the error with which the command is refused. */
  run<Type extends CommandType>(command: Command<Type> & { type: Type }, now: number): Promise<ResultOf<Type>>;
  /** The alerts and jobs since this was last asked. */
  takeEffects(): Promise<Effect[]>;
}

export function topUpsIn(effects: Effect[]): TopUpRequest[] {
  return effects.flatMap((each) =>
    "kind" in each && each.kind === TOP_UP_REQUESTED.name ? each.payload : [],
  ) as TopUpRequest[];
}

/** Effects in the model's words. */
export function inWords(effects: Effect[], decimals = 0): string[] {
  const words = effects.flatMap((effect) => {
    if ("alert" in effect) {
      const { alert } = effect;
      if (alert.kind === "threshold") return `threshold ${alert.pool} ${alert.percent}`;
      return alert.kind === "calls_refused" ? `calls_refused ${alert.pool}` : alert.kind;
    }
    if (effect.kind === OVERAGE_REVERSED.name) {
      const { units, rate } = effect.payload as OverageReversed;
      return `refund ${units} at ${shifted(rate, -decimals)}`;
    }
    if (effect.kind !== OVERAGE_DUE.name) return [];
    return (effect.payload as OverageDue).lines.map(
      ({ units, rate }) => `invoice ${units} at ${shifted(rate, -decimals)}`,
    );
  });
  return [...words, ...topUpsIn(effects).map(({ units, cents }) => `buy ${units} for ${cents}`)];
}
