import { describeInputs, type InputLine } from "@/lib/catalog/describing/describe-inputs";
import { sampleInputs, sampleRequest } from "@/lib/catalog/describing/sample-request";
import { labelOf } from "@/lib/catalog/labels";
import { type Estimate, estimateOperation, estimateRequest } from "@/lib/catalog/pricing/estimate";
import { dependsOnResponse } from "@/lib/catalog/pricing/price";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs, readOutputs } from "@/lib/catalog/pricing/read-outputs";
import { recordInputs } from "@/lib/catalog/pricing/recorded-inputs";
import { limitBelow } from "@/lib/catalog/rate-windows";
import { countItems } from "@/lib/catalog/request/items";
import { unscaledInputs } from "@/lib/catalog/request/scale";
import type { Catalog, Inputs, Operation, PlanTerms, Quote } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";

export interface TriedRequest {
  /** Such as `GET /v1/search?q=x`, or an operation's id, as the seller API takes it. */
  request: string;
  /** The request's body; with an operation's id, its inputs. */
  body?: string;
  /** The upstream's JSON answer; with an operation's id, its outputs. */
  answer?: string;
  /** The outputs by their names, in place of an answer to read them from. */
  outputs?: Readonly<Record<string, unknown>>;
}

/** Credits are decimal text. */
export type Trial =
  | { kind: "refused"; code: string; message: string }
  | { kind: "free" }
  | {
      kind: "priced";
      operation: string;
      pool: string;
      min: string;
      max: string;
      /** Null where the price depends on an answer and none was given. */
      charged: string | null;
      explanation: string;
      /** As the call's receipt would list them. */
      inputs: InputLine[];
      missingOutputs: string[];
      /** Where the price reads the plan: each plan's charge, or with no answer its hold. The other fields are for the first plan. */
      byPlan: { plan: string; credits: string }[];
      /** The plans on which the request would be refused, and why. */
      refusedOn: { plan: string; reason: string }[];
    };

export interface Example {
  name: string;
  request: string;
  body: string;
}

export function exampleOf(operation: Operation): Example {
  const { id, name, each } = operation;
  const sample = sampleRequest(operation);
  if (sample) return { name, request: `${sample.method} ${sample.path}`, body: JSON.stringify(sample.body) ?? "" };
  const inputs = unscaledInputs(operation, sampleInputs(operation));
  return { name, request: id, body: JSON.stringify(each ? [inputs] : inputs) };
}

/** What the gateway or the seller API would make of a request. Nothing is sent or charged. */
export function tryRequest(catalog: Catalog, tried: TriedRequest): Trial {
  const [, method = "GET", target = ""] = /^(?:([a-z]+)\s+)?(.*)$/is.exec(tried.request.trim()) ?? [];
  const path = target.replace(/^https?:\/\/[^/]*/i, "");
  const byRoute = path.includes("/");
  const answer = tried.outputs ?? jsonOf("answer", tried.answer);
  const givenInputs = byRoute ? undefined : jsonOf("body", tried.body);
  try {
    const estimateOn = (plan?: string): Estimate =>
      byRoute
        ? estimateRequest(catalog, { method, path, body: tried.body }, plan)
        : estimateOperation(catalog, target, givenInputs, plan);
    const call = estimateOn();
    const { operation, inputs } = call;
    if (!operation) return { kind: "free" };
    const read =
      byRoute && !tried.outputs
        ? readOutputs(operation, { json: answer, header: () => undefined }, inputs)
        : checkOutputs(operation, answer);
    const served = answer !== undefined || !dependsOnResponse(operation);
    const price = served ? priceOutputs(operation, inputs, read) : null;
    const credits = (units: bigint): string => unitsToText(units, operation.pool.decimals);
    return {
      kind: "priced",
      operation: operation.name,
      pool: operation.pool.name,
      min: credits(call.quote.min),
      max: credits(call.quote.max),
      charged: price && credits(price.units),
      explanation: (price ?? call.quote).breakdown.description,
      inputs: describeInputs(recordInputs(inputs, operation), (name) => labelOf(operation, name)),
      missingOutputs: price?.missing ?? [],
      byPlan: (operation.byPlan ?? []).map((id) => {
        const { inputs, quote } = estimateOn(id);
        const units = served ? priceOutputs(operation, inputs, read).units : quote.max;
        return { plan: catalog.plans.get(id)?.name ?? id, credits: credits(units) };
      }),
      refusedOn: [...catalog.plans.values()].flatMap((plan) => {
        const { quote } = operation.byPlan?.includes(plan.id) ? estimateOn(plan.id) : call;
        const reason = byRoute && !plan.apiAccess ? "no API access" : refusalOn(plan, operation, inputs, quote);
        return reason ? { plan: plan.name, reason } : [];
      }),
    };
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return { kind: "refused", code: error.code, message: error.message };
  }
}

function refusalOn(plan: PlanTerms, operation: Operation, inputs: Inputs, { sizes, max }: Quote): string | null {
  const barred = [...(countItems(operation, inputs)?.keys() ?? [])].find(
    ({ plans }) => plans?.includes(plan.id) === false,
  );
  if (barred) return `${barred.name} is not part of the plan`;
  if (operation.plans?.includes(plan.id) === false) return "not part of the plan";
  const passed = [...plan.inputCaps].find(([input, cap]) => (sizes[input] ?? 0) > cap);
  if (passed) return `${passed[0]} is capped at ${passed[1]}`;
  const limit = limitBelow(plan, operation.pool, max);
  return limit && `its limit is ${limit}`;
}

function jsonOf(parameter: string, text: string | undefined): unknown {
  try {
    return text?.trim() ? JSON.parse(text) : undefined;
  } catch {
    throw invalidRequest(parameter, "This is not JSON. Check its brackets, commas and double quotes.");
  }
}
