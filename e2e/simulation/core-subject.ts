import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Catalog, Overrides } from "@/lib/catalog/types";
import type { Command, CommandType, ResultOf } from "@/lib/ledger/commands";
import { decide } from "@/lib/ledger/core/decide";
import type { Context, Decision } from "@/lib/ledger/core/decision";
import { foldEndedKeys } from "@/lib/ledger/core/key-meters";
import { applyDecision, type MutableState, openState } from "@/lib/ledger/core/state";
import { catalogSource, shifted } from "./catalog";
import { historyOf } from "./history";
import type { Effect, Subject } from "./subject";
import { type Edition, FIRST_EDITION, KEYS } from "./terms";

const parsed = new Map<string, Catalog>();

function catalogOf(edition: Edition, decimals: number, version: number): Catalog {
  const name = JSON.stringify([edition, decimals]);
  const catalog = parsed.get(name) ?? parseCatalog(catalogSource(edition, decimals));
  parsed.set(name, catalog);
  return { ...catalog, version };
}

/** The decision core with no database. */
export class CoreSubject implements Subject {
  readonly keyIds = { open: "open", budgeted: "budgeted", searching: "searching" };
  catalog: Catalog;
  private readonly state: MutableState;
  private readonly decisions: Decision[] = [];
  private readonly history = historyOf(this.decisions);
  private effects: Effect[] = [];
  private ids = 0;

  constructor(
    plan: string,
    now: number,
    overrides: Overrides = {},
    private readonly decimals = 0,
    calendar = false,
  ) {
    this.catalog = catalogOf({ ...FIRST_EDITION, calendar }, decimals, 1);
    const opening = { id: `acc_${"a".repeat(16)}`, externalId: null, plan, overrides, createdAt: now };
    const keys = Object.entries(KEYS).map(
      ([id, key]) =>
        [
          id,
          {
            ...key,
            budget: key.budget === null ? null : shifted(key.budget, -decimals),
            expiresAt: null,
            name: id,
            line: id,
          },
        ] as const,
    );
    this.state = { ...openState(opening, this.context(now)), keys: new Map(keys) };
  }

  newHoldId(): string {
    return `hld_${String(++this.ids).padStart(6, "0")}`;
  }

  async rollKey(): Promise<void> {
    const { state, keyIds } = this;
    const [old, id] = [keyIds.budgeted, `key_${++this.ids}`];
    state.keys = new Map([...state.keys].map(([each, terms]) => [each === old ? id : each, terms]));
    state.endedKeys = new Map(state.endedKeys).set(old, "budgeted");
    state.meter = { ...state.meter, keys: foldEndedKeys(state.meter.keys, state) };
    keyIds.budgeted = id;
  }

  async publish(edition: Edition): Promise<void> {
    this.catalog = catalogOf(edition, this.decimals, this.catalog.version + 1);
  }

  async run<Type extends CommandType>(command: Command<Type> & { type: Type }, now: number): Promise<ResultOf<Type>> {
    const decision = decide<Type>(this.state, command, this.context(now), this.history);
    // As in the database, a decision that claims to have changed nothing is not kept.
    if (decision.changed) applyDecision(this.state, decision);
    this.decisions.push(decision);
    this.effects.push(...decision.events.filter((event) => event.type === "alert" || event.type === "job"));
    if (!decision.outcome.ok) throw decision.outcome.error;
    return decision.outcome.result;
  }

  async takeEffects(): Promise<Effect[]> {
    return this.effects.splice(0);
  }

  private context(now: number): Context {
    return { now, clockEpoch: 0, catalog: this.catalog, payments: true, newId: (prefix) => `${prefix}_${++this.ids}` };
  }
}
