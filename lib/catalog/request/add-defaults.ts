import { MAX_PARAMETERS } from "../limits";
import type { Input, Operation } from "../types";
import { refuseInput } from "./check-value";
import { fillJson } from "./fill-json";
import { decodeText, parseContentType } from "./parse-body";
import type { InputPlace } from "./place-of";
import { tooManyParameters } from "./read-fields";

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
  { price, outputs }: Operation,
  omissions: Omissions,
  isCapped: (name: string) => boolean,
): Omissions {
  const formulas = [price.base, price.variable, price.atMost, ...outputs.map(({ atMost }) => atMost)];
  const binds = ({ name, max, oneOf }: Input): boolean =>
    max < Number.MAX_SAFE_INTEGER ||
    oneOf !== null ||
    formulas.some((formula) => formula?.names.includes(name)) ||
    isCapped(name);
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
    throw refuseInput(first, `must be given in a ${essence} body. Add it, such as ${first.default}.`);
  const charset = params.get("charset")?.toLowerCase() ?? "";
  if (!charset.startsWith("utf-16")) return { bytes: fillJson(given, operation.each, inputs), contentType: type };
  return { bytes: fillJson(Buffer.from(decodeText(given, charset)), operation.each, inputs), contentType: essence };
}

function omittedFrom(place: InputPlace, omissions: Omissions): Input[] {
  const inputs = [...omissions.keys()].filter((input) => omissions.get(input) === place);
  return inputs.filter((input, index) => inputs.findIndex(({ from }) => from.text === input.from.text) === index);
}

function withFields(encoded: string, inputs: readonly Input[]): string {
  if (inputs.length === 0) return encoded;
  const added = inputs.map((input) => `${encodeURIComponent(input.from.text)}=${input.default}`).join("&");
  if (encoded === "") return added;
  if (encoded.split("&").length + inputs.length > MAX_PARAMETERS) throw tooManyParameters();
  return `${encoded}&${added}`;
}
