import { isFareboxError } from "@/lib/kit/errors";
import type { Field } from "../field";
import { MAX_PRICED_OUTPUTS } from "../limits";
import { isInSum, namesIn } from "../price-names";
import { onPlan, PLAN } from "../pricing/by-plan";
import { quote } from "../pricing/price";
import { checkValue } from "../request/check-value";
import { foldName } from "../request/fold-name";
import { canPrice } from "../request/match-route";
import { isBodySize } from "../request/place-of";
import type { DottedPath, Operation } from "../types";

const SWITCH_NAME = /^(is|has|use|with|no|skip|include|enable|show)[_A-Z-]|^(debug|verbose|deep|full|fresh|details?)$/;

/** Judges one compiled operation, which `field` is the text of. */
export function checkOperation(operation: Operation, field: Field): void {
  checkDefaults(operation, field.get("inputs"));
  for (const { name, type, from } of operation.inputs) {
    if (type === "present" && (SWITCH_NAME.test(name) || SWITCH_NAME.test(from.text))) {
      field
        .get("inputs")
        .get(name)
        .warn(`A call that gives ${from.text} as false or 0 is refused. If it is a switch, write type: bool.`);
    }
  }
  if (operation.inputs.some(({ name }) => name === PLAN)) {
    field
      .get("inputs")
      .get(PLAN)
      .warn(
        "The caller chooses this input's value. To price by the account's own plan, remove it: formulas know plan.",
      );
  }
  checkChoosing(operation, field);
  if (hasTooManyOutputs(operation)) {
    field
      .get("outputs")
      .forbid(
        `A price can use at most ${MAX_PRICED_OUTPUTS} outputs. Have the upstream report their sum, or price them with rates.`,
      );
  } else checkDefaultCall(operation, field);

  if (operation.each && operation.outputs.length > 0) {
    field
      .get("each")
      .forbid(
        "each prices the request's items one by one, and outputs belong to the whole answer. Remove each, and bound the outputs with a count input.",
      );
  }
  const written = field.get("routes").items();
  if (written.length !== operation.routes.length) return;
  for (const [index, route] of operation.routes.entries()) {
    const { method } = route;
    if (operation.each && (method === "GET" || method === "HEAD"))
      written[index]?.forbid(`each reads the request's body, and a ${method} has none. Use POST.`);
    if (!canPrice({ route, operation }, method))
      written[index]?.forbid("The answer to HEAD has no body to read outputs from. Remove this route.");
  }
}

export function hasTooManyOutputs({ outputs, price }: Operation): boolean {
  return outputs.filter(({ name }) => isInSum(price, name)).length > MAX_PRICED_OUTPUTS;
}

function checkChoosing({ inputs, price, when, each, routes }: Operation, field: Field): void {
  const isLabel = ({ steps }: DottedPath): boolean => foldName(steps.at(-1) ?? "") === "operationname";
  const advice =
    "A caller is free to choose operationName, so it cannot decide a price. Price the answer's extensions.cost.";
  if (when?.flat().some(({ path }) => isLabel(path))) field.get("when").forbid(advice);
  if (when?.flat().some(({ path }) => path.text === PLAN))
    field
      .get("when")
      .warn(
        "when reads plan from the request, so the caller chooses it. For the account's own plan, use plan in the price.",
      );
  if (when && routes.length === 0 && field.get("routes").items().length === 0)
    field
      .get("when")
      .forbid("when chooses among the operations of a route, and this one has none. Add routes, or remove when.");
  const priced = namesIn(price);
  for (const input of inputs) {
    const entry = field.get("inputs").get(input.name);
    const paths = [input.from, ...input.alsoFrom, ...(input.where?.flat().map(({ path }) => path) ?? [])];
    if (priced.includes(input.name) && paths.some(isLabel)) entry.forbid(advice);
    if (each && input.type === "bytes")
      entry.forbid(
        `each prices items one by one, and bytes belong to ${isBodySize(input) ? "the whole" : "a multipart"} body. Use type: characters.`,
      );
  }
}

function checkDefaults({ inputs }: Operation, field: Field): void {
  for (const input of inputs) {
    for (const key of ["default", "example"] as const) {
      const value = input[key];
      try {
        if (value !== null) checkValue(input, value);
      } catch (error) {
        if (!isFareboxError(error)) throw error;
        field.get(input.name).get(key).forbid(`A call with this ${key} would be refused: ${error.message}`);
      }
    }
  }
}

/** Tries the price on a call that gives no inputs, where such a call is allowed. */
function checkDefaultCall(operation: Operation, field: Field): void {
  const defaults = operation.inputs.flatMap((input) =>
    input.default === null ? [] : [[input.name, input.default] as const],
  );
  if (defaults.length < operation.inputs.length) return;
  try {
    const set = Object.fromEntries(defaults);
    for (const plan of operation.byPlan ?? [undefined]) quote(operation, onPlan(operation, set, plan));
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    // A default that a multiplier's table lacks is reported at the default.
    if (error.cause) field.get("price").forbid(`A call with the default inputs would be refused: ${error.message}`);
  }
}
