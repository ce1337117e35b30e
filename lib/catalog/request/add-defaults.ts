import { MAX_PARAMETERS } from "../limits";
import { namesIn } from "../price-names";
import type { Input, Inputs, Operation } from "../types";
import { INCLUDE_USAGE } from "./ask-usage";
import { refuseInput } from "./check-value";
import { fillJson } from "./fill-json";
import { operationOfSet } from "./items";
import { decodeText, parseContentType } from "./parse-body";
import type { InputPlace } from "./place-of";
import { tooManyParameters } from "./read-fields";
import { unscaled } from "./scale";

/** The inputs that a request left out and whose defaults may be forwarded, each with the place that it is read from. */
export type Omissions = Map<Input, InputPlace>;

/** A body to forward in place of the caller's. */
export interface NewBody {
  bytes: Buffer;
  contentType: string;
}

// An API that is not told the default uses its own, which may be larger than what was priced, capped and held.

/** All but the inputs that are only recorded, whose defaults are none of the API's business. */
export function bindingOmissions(
  operation: Operation,
  omissions: Omissions,
  isCapped: (name: string) => boolean,
): Omissions {
  const binds = (input: Input): boolean => {
    const { name, max, oneOf } = input;
    // In a batch, the input may be that of an item's operation.
    const { price, outputs } = operation.peers?.find(({ inputs }) => inputs.includes(input)) ?? operation;
    return (
      input === INCLUDE_USAGE ||
      max < Number.MAX_SAFE_INTEGER ||
      oneOf !== null ||
      outputs.some(({ atMost }) => atMost?.names.includes(name)) ||
      namesIn(price).includes(name) ||
      isCapped(name)
    );
  };
  return new Map([...omissions].filter(([input]) => binds(input)));
}

/** `query` has no "?". */
export function queryWithDefaults(query: string, omissions: Omissions): string {
  return withFields(query, omittedFrom("query", omissions));
}

/** Undefined where the body lacks nothing. Every byte that the caller sent stays, but for a null that is replaced. */
export function bodyWithDefaults(
  operation: Operation,
  { body, contentType }: { body?: Uint8Array | undefined; contentType?: string | undefined },
  omissions: Omissions,
  priced: Inputs = {},
): NewBody | undefined {
  const inputs = omittedFrom("body", omissions);
  const [first] = inputs;
  if (!first) return undefined;
  const given = Buffer.from(body ?? []);
  const type = contentType || "application/json";
  const { essence, params } = parseContentType(type);
  if (essence === "application/x-www-form-urlencoded") {
    const fields = withFields(given.toString("latin1").replace(/\r?\n$/, ""), inputs);
    return { bytes: Buffer.from(fields, "latin1"), contentType: type };
  }
  if (!/[/+]json$/.test(essence))
    throw refuseInput(first, `must be given in a ${essence} body. Add it, such as ${unscaled(first, first.default)}.`);
  const charset = params.get("charset")?.toLowerCase() ?? "";
  const inputsOfItem = (index: number): Input[] => {
    const set = operation.peers && Array.isArray(priced) ? priced[index] : undefined;
    return set ? omittedFrom("body", omissions, operationOfSet(operation, set)) : inputs;
  };
  const fill = (json: Buffer): Buffer => fillJson(json, operation.each, inputsOfItem);
  if (!charset.startsWith("utf-16")) return { bytes: fill(given), contentType: type };
  return { bytes: fill(Buffer.from(decodeText(given, charset))), contentType: essence };
}

function omittedFrom(place: InputPlace, omissions: Omissions, of?: Operation): Input[] {
  const inputs = (of?.inputs ?? [...omissions.keys()]).filter((input) => omissions.get(input) === place);
  return inputs.filter((input, index) => inputs.findIndex(({ from }) => from.text === input.from.text) === index);
}

function withFields(encoded: string, inputs: readonly Input[]): string {
  if (inputs.length === 0) return encoded;
  const added = inputs
    .map((input) => `${encodeURIComponent(input.from.text)}=${unscaled(input, input.default)}`)
    .join("&");
  if (encoded === "") return added;
  if (encoded.split("&").length + inputs.length > MAX_PARAMETERS) throw tooManyParameters();
  return `${encoded}&${added}`;
}
