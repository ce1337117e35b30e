// Makes the guide's sample answers by running a call through the ledger's own rules, on an account that exists nowhere.

import { toUsage } from "@/lib/api/answers/usage";
import { isNegotiated } from "@/lib/catalog/describing/describe-terms";
import { priceExample } from "@/lib/catalog/describing/price-examples";
import { firstSample, type SampleRequest, sampleInputs, sampleRequest } from "@/lib/catalog/describing/sample-request";
import { onPlan } from "@/lib/catalog/pricing/by-plan";
import { setsOf } from "@/lib/catalog/pricing/price";
import { recordInputs } from "@/lib/catalog/pricing/recorded-inputs";
import { RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { Catalog, Inputs, Operation, PlanTerms, Price, Quote } from "@/lib/catalog/types";
import { addRateHeaders, callErrorReply, chargeHeaders, type Reply, refusalShapeOf } from "@/lib/http";
import { stringifyJson } from "@/lib/kit/json";
import { createLog } from "@/lib/kit/log";
import type { SellerLinks } from "@/lib/kit/seller-links";
import type { Call } from "@/lib/ledger/commands";
import { hasEndlessOverage, spendable } from "@/lib/ledger/core/balance";
import { rateLimited } from "@/lib/ledger/core/checks";
import type { Context } from "@/lib/ledger/core/decision";
import { callQuotas } from "@/lib/ledger/core/quotas";
import { openState } from "@/lib/ledger/core/state";
import { type Run, runInMemory } from "@/lib/ledger/sample-account";
import { plainPrice } from "@/lib/metering/price-order";
import { receiptOf } from "@/lib/metering/requests/end-call";
import { allows, unlessRefused } from "./pricing-data";

/** The samples have a fixed date, so that the guide changes only when the catalog does. */
const OPENED_AT = Date.UTC(2027, 3, 1);
const NOW = Date.UTC(2027, 3, 12, 9, 30);
const KEY = "key_sample";
const MAX_TRIED = 50;

export interface SampleAnswers {
  plan: PlanTerms;
  request: SampleRequest;
  headers: Record<string, string>;
  /** JSON text, as are `usage` and the replies' bodies. Null where the catalog adds no receipt to answers. */
  receipt: string | null;
  usage: string;
  outOfCredits: Reply | null;
  rateLimited: Reply | null;
}

interface SampleCall extends Price {
  operation: Operation;
  request: SampleRequest;
  inputs: Inputs;
  quote: Quote;
}

/** Null where no plan with a public price can make a call. */
export function sampleAnswers(catalog: Catalog, links: SellerLinks): SampleAnswers | null {
  const few = { ...catalog, operations: new Map([...catalog.operations].slice(0, MAX_TRIED)) };
  for (const plan of [...catalog.plans.values()].slice(0, MAX_TRIED)) {
    const call = isNegotiated(catalog, plan) ? null : sampleCall(few, plan);
    const answers = call && unlessRefused(() => answersTo(catalog, plan, call, links));
    if (answers) return answers;
  }
  return null;
}

/** The seller's own example where there is one, and of those the dearest, whose receipt has the most to show. */
function sampleCall(catalog: Catalog, plan: PlanTerms): SampleCall | null {
  const shown = [...catalog.operations.values()].flatMap((operation) =>
    (operation.each ? [] : operation.examples).flatMap((example) => {
      const priced = unlessRefused(() => priceExample(operation, example, plan.id));
      const request = priced && sampleRequest(operation, { inputs: setsOf(priced.inputs)[0] });
      const fits = priced && priced.quote.max <= (plan.allowance.get(operation.pool.id) ?? 0n);
      return request && fits && allows(plan, operation, priced) ? { ...priced, operation, request } : [];
    }),
  );
  const [dearest] = shown.sort((a, b) => Number(b.units - a.units));
  if (dearest) return dearest;
  const first = firstSample(catalog, plan);
  if (!first) return null;
  const { operation, quote, ...request } = first;
  const set = sampleInputs(operation);
  const inputs = onPlan(operation, operation.each ? [set] : set, plan.id);
  return { operation, request, inputs, quote, units: quote.max, breakdown: quote.breakdown };
}

function answersTo(catalog: Catalog, plan: PlanTerms, sample: SampleCall, links: SellerLinks): SampleAnswers {
  const { operation, request, units, breakdown, quote } = sample;
  const { pool } = operation;
  const call: Call = {
    catalogVersion: catalog.version,
    pool,
    operation,
    keyId: KEY,
    units,
    inputs: recordInputs(sample.inputs, operation),
    sizes: quote.sizes,
    route: request.path,
  };
  const run = openAccount(catalog, plan);
  const charged = run({ type: "charge", call, cost: { units, breakdown } });
  const reply = (error: unknown): Reply =>
    callErrorReply(
      { catalogs: { current: catalog }, clock: { now: () => NOW }, settings: { links }, log: createLog("silent") },
      error,
      undefined,
      refusalShapeOf(catalog, operation),
    );

  const window = RATE_WINDOWS.findLast((each) => each !== "day" && plan.rateLimits[each] !== undefined);
  const excess = window && {
    window,
    limit: BigInt(plan.rateLimits[window] ?? 0),
    retryAfterSeconds: window === "second" ? 1 : 12,
  };
  const lack = refusalWhenEmpty(catalog, plan, { ...call, units: quote.max });
  return {
    plan,
    request,
    headers: addRateHeaders(chargeHeaders(charged), callQuotas(charged.balance, operation)),
    receipt: catalog.responses.metadata ? `{"metadata":{"credits":${receiptOf(charged)}}}` : null,
    usage: stringifyJson(toUsage(run({ type: "read" }), pool.id)),
    outOfCredits: lack ? reply(lack) : null,
    rateLimited: excess && catalog.enforce ? reply(rateLimited(excess, "calls", 0, charged.balance)) : null,
  };
}

/** What the call meets once every credit is spent. Null where it is served all the same. */
function refusalWhenEmpty(catalog: Catalog, plan: PlanTerms, call: Call): unknown {
  const run = openAccount(catalog, plan);
  const balance = run({ type: "read" }).balances.get(call.pool.id);
  const units = balance && !hasEndlessOverage(balance) ? spendable(balance) : null;
  if (units === null) return null;
  const all = { catalogVersion: catalog.version, pool: call.pool, operation: null, keyId: null, units };
  run({ type: "charge", call: all, cost: { ...plainPrice(call.pool, 0), units } });
  try {
    run({ type: "hold", call, id: "hld_sample", ttlSeconds: 60 });
    return null;
  } catch (refusal) {
    return refusal;
  }
}

function openAccount(catalog: Catalog, plan: PlanTerms): Run {
  const context: Context = { now: NOW, clockEpoch: 0, catalog, payments: true, newId: (prefix) => `${prefix}_sample` };
  const opening = { id: "acc_7k2m9x4q8w3n5t6b", externalId: null, plan: plan.id, overrides: {}, createdAt: OPENED_AT };
  const state = {
    ...openState(opening, context),
    keys: new Map([[KEY, { budget: null, expiresAt: null, name: "Sample", line: "sample" }]]),
  };
  return runInMemory(state, context);
}
