import type { SampleRequest } from "@/lib/catalog/describing/sample-request";
import { matchRoute } from "@/lib/catalog/request/match-route";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { listKeys } from "@/lib/keys";
import { isFareboxError } from "@/lib/kit/errors";
import type { Call, Cost } from "@/lib/ledger/commands";
import { isRefusal } from "@/lib/ledger/refusal";
import { chargeOrder } from "@/lib/metering/charge-order";
import { priceAnswer } from "@/lib/metering/requests/price-answer";
import { priceRequest } from "@/lib/metering/requests/price-request";
import type { MeteredRequest } from "@/lib/metering/requests/request";
import { takeKey } from "@/lib/metering/requests/take-key";
import { noteRefusal } from "@/lib/metering/submit-call";
import type { Character } from "./cast";
import { Dice, times } from "./dice";
import type { Stage } from "./story";

/** Keeps the history quick to make, however large an allowance is. */
const MAX_CALLS_A_DAY = 60;
const FAILURE_RATE = 0.02;
const REPEAT_RATE = 0.03;
const PRICES_SAMPLED = 200;
/** A runaway script costs at least as much as this many usual days. */
const RUNAWAY_DAYS = 3;
const MAX_RUNAWAY_MINUTES = 20;
const REFUSED_A_MINUTE = 12;

/** A sample account that has opened. */
export interface Caller {
  character: Character;
  accountId: string;
  terms: PlanTerms;
  keyIds: readonly string[];
  /** What stands in for an allowance where the preset sells only packs. */
  prepaidCredits?: number;
}

export async function readCaller({ runtime, api }: Stage, character: Character, accountId: string): Promise<Caller> {
  const { standing, now } = await runtime.ledger.read(accountId);
  const keys = await listKeys(runtime.prisma, accountId, now, { activeOnly: true });
  const keyIds = character.keys.flatMap((name) => keys.find((key) => key.name === name)?.id ?? []);
  return { character, accountId, terms: standing.terms, keyIds, prepaidCredits: api.sample.prepaid?.monthlyCredits };
}

/** The sample accounts' calls. Each is answered by the sample API and priced as the gateway would, without the HTTP. */
export class Traffic {
  private constructor(
    private readonly stage: Stage,
    private readonly meanUnits: number,
  ) {}

  static async open(stage: Stage): Promise<Traffic> {
    const dice = new Dice("mean price");
    const { sample, preset } = stage.api;
    const requests = times(PRICES_SAMPLED, () => dice.favour(sample.calls)(dice));
    const priced = await Promise.all(requests.map((request) => price(stage, preset, "", request, false)));
    return new Traffic(stage, priced.reduce((sum, each) => sum + Number(each?.cost.units), 0) / PRICES_SAMPLED);
  }

  /** Makes the calls of `share` of an ordinary day, at the present time. They go into one commit. */
  async make(caller: Caller, share: number, dice: Dice): Promise<void> {
    const { accountId } = caller;
    const { runtime, api } = this.stage;
    const calls = times(dice.about(share * this.callsADay(caller)), () => this.call(caller, dice));
    for (const { id, routes, pool } of api.preset.operations.values()) {
      if (routes.length > 0 || !dice.chance(share * unitsADay(caller, pool.id) * 0.6)) continue;
      calls.push(chargeOrder(runtime, { accountId, keyId: null }, { operation: id }));
    }
    await Promise.all(calls.map((call) => call.catch(ignoreRefusal)));
  }

  /** A script on the account's second key makes one kind of call as fast as it can, and so meets the rate limit. */
  async runAway(caller: Caller, setMinute: (minute: number) => void): Promise<void> {
    const { runtime, api } = this.stage;
    const dice = new Dice(`${caller.character.id} runs away`);
    const { second, minute = MAX_CALLS_A_DAY } = caller.terms.rateLimits;
    const script = { ...caller, keyIds: caller.keyIds.slice(1, 2) };
    const used = async (): Promise<number> =>
      Number((await runtime.ledger.read(caller.accountId)).balances.get(api.preset.defaultPool.id)?.used);
    const goal = (await used()) + RUNAWAY_DAYS * this.callsADay(script) * this.meanUnits;
    for (let round = 0; round < MAX_RUNAWAY_MINUTES && (await used()) < goal; round++) {
      setMinute(round);
      const calls = times((second ?? minute) + REFUSED_A_MINUTE, () =>
        this.call(script, dice, api.sample.calls.slice(1, 2)),
      );
      await Promise.all(calls.map((call) => call.catch(ignoreRefusal)));
    }
  }

  private callsADay(caller: Caller): number {
    if (!caller.terms.apiAccess || caller.keyIds.length === 0) return 0;
    return Math.min(unitsADay(caller, this.stage.api.preset.defaultPool.id) / this.meanUnits, MAX_CALLS_A_DAY);
  }

  private async call({ accountId, keyIds }: Caller, dice: Dice, kinds = this.stage.api.sample.calls): Promise<unknown> {
    const { runtime } = this.stage;
    const [request, keyId] = [dice.favour(kinds)(dice), dice.favour(keyIds)];
    const [fails, repeats] = [dice.chance(FAILURE_RATE), dice.chance(REPEAT_RATE)];
    const priced = await price(this.stage, runtime.catalogs.current, keyId, request, fails);
    if (!priced) return;
    const { cost } = priced;
    // Looking for a repeat takes a query, so only the calls that will be repeated are marked.
    const call = { ...priced.call, units: cost.units, fingerprint: repeats ? priced.call.fingerprint : undefined };
    const durationMs = 80 + ((Number(cost.units) * 37 + request.path.length * 53) % 600);
    const charge = (): Promise<unknown> =>
      runtime.ledger.submit(accountId, { type: "charge", call, cost, durationMs }).catch((error: unknown) => {
        if (isRefusal(error) && !error.hints.topUpId) noteRefusal(runtime, { accountId }, call, error);
        throw error;
      });
    return Promise.all(times(call.fingerprint ? 2 : 1, charge));
  }
}

function unitsADay({ character, terms, prepaidCredits = 0 }: Caller, pool: string): number {
  const allowance = terms.allowance.get(pool);
  return allowance === null ? Infinity : (character.appetite * Number(allowance ?? prepaidCredits)) / 30;
}

/** Null where an admin has since taken the route out of the catalog. */
async function price(
  { api }: Stage,
  catalog: Catalog,
  keyId: string,
  { method, path, body }: SampleRequest,
  fails: boolean,
): Promise<{ call: Call; cost: Cost } | null> {
  const match = matchRoute(catalog, method, path);
  if (match?.kind !== "operation") return null;
  const { operation, params } = match;
  const bytes = body === undefined ? undefined : Buffer.from(JSON.stringify(body));
  const headers = { "content-type": "application/json" };
  const request: MeteredRequest = { method, url: path, headers, bodySize: "small", readBody: () => bytes };
  const taken = takeKey(catalog, request, params);
  const { call, inputs } = await priceRequest({ catalog, operation, params, request, taken, keyId });
  const answer = fails ? { status: 503, body: {} } : await api.answer(request);
  const answered = Buffer.from(JSON.stringify(answer.body));
  return { call, cost: priceAnswer({ operation, inputs }, { status: answer.status, headers }, answered).cost };
}

/** Refusals are part of the history, and of what a visitor may have done to the accounts. */
export function ignoreRefusal(error: unknown): void {
  if (!isFareboxError(error) || error.code === "unavailable") throw error;
}
