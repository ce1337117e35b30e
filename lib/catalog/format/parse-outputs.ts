import type { Field } from "../field";
import { EVENTS } from "../pricing/price-outputs";
import type { DottedPath, Output } from "../types";
import { quoted } from "../words";
import { compileFormula, constant } from "./compile-formula";
import type { Variable } from "./inspect-formula";
import { parseLabel, parseScale, variableEntries } from "./parse-inputs";
import { parseMatch } from "./parse-match";

const KINDS = ["count", "value", "present", "header", "sum", "measure"] as const;
const MEASURES = ["response_bytes", "request_bytes", "milliseconds"] as const;
const ROOT: DottedPath = { text: "$", steps: [] };
export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** `ofRequest` is what their formulas may read. None is `priced` or `needed` yet. */
export function parseOutputs(field: Field, ofRequest: ReadonlyMap<string, Variable>): Output[] {
  const entries = variableEntries(field, "{ items: { count: data.items, at_most: limit } }");
  const names = entries.map(([name]) => name);
  const outputs = entries.flatMap(([name, entry]) =>
    ofRequest.has(name)
      ? (entry.refuse(`${quoted(name)} is already the name of an input. Rename one.`) ?? [])
      : parseOutput(name, entry, ofRequest, names),
  );
  for (const { name, minus } of outputs) {
    const taken = new Set(minus);
    for (const other of taken)
      for (const next of outputs.find((each) => each.name === other)?.minus ?? []) taken.add(next);
    if (taken.has(name))
      field
        .get(name)
        .get("minus")
        .refuse(`This takes ${quoted(name)} away from itself. Name only outputs that are part of it.`);
  }
  return outputs;
}

function parseOutput(
  name: string,
  field: Field,
  ofRequest: ReadonlyMap<string, Variable>,
  names: readonly string[],
): Output {
  field.allow([...KINDS, "label", "default", "at_most", "scale", "partial", "of", "where", "minus"]);
  const kinds = KINDS.filter((kind) => field.get(kind).given);
  if (kinds.length !== 1 && field.value instanceof Map)
    field.refuse("Give exactly one of count, value, present, header, sum and measure, such as count: data.items.");
  const kind = kinds[0] ?? "value";
  const scale = parseScale(field.get("scale"));
  if (scale && (kind === "count" || kind === "present"))
    field.get("scale").refuse(`A ${kind} is always whole. Remove scale, and multiply in the price.`);
  if (field.get("of").given && kind !== "sum")
    field.get("of").refuse("Only a sum has of. Write sum: with the list's path, or remove of.");
  if (field.get("where").given && kind !== "count" && kind !== "sum")
    field
      .get("where")
      .refuse("where picks items of a list, so it needs count or sum. For a free answer, use free_when.");
  const ofStream = new Map<string, Variable>([...ofRequest, [EVENTS, { type: "int" }]]);
  const partial = compileFormula(field.get("partial"), ofStream) ?? null;
  if (ofRequest.has(EVENTS) && partial?.names.includes(EVENTS))
    field.get("partial").refuse(`Here ${EVENTS} is the number of a stream's events. Rename the input of that name.`);
  const minus = field
    .get("minus")
    .items()
    .flatMap((item) => item.choice(names, "output") ?? []);
  return {
    name,
    label: parseLabel(name, field),
    kind,
    scale,
    partial,
    paths: parseSource(kind, field.get(kind)),
    of: kind === "sum" ? (field.get("of").dottedPath() ?? ROOT) : null,
    where: parseMatch(field.get("where")),
    minus: [...new Set(minus)],
    default: field.get("default").whole(0, kind === "present" ? 1 : undefined) ?? null,
    atMost: compileFormula(field.get("at_most"), ofRequest) ?? (kind === "present" ? constant(1n) : null),
    priced: false,
    needed: false,
  };
}

function parseSource(kind: Output["kind"], field: Field): DottedPath[] {
  if (kind === "measure") return [{ text: field.choice(MEASURES, "measure") ?? "", steps: [] }];
  if (kind !== "header") return field.dottedPaths();
  if (field.items().length === 0) field.expected("a header's name, such as X-Rows");
  return field.items().flatMap((item) => {
    const name = item.text();
    if (name === undefined) return [];
    if (!HEADER_NAME.test(name)) item.expected("a header's name, such as X-Rows");
    return { text: name.toLowerCase(), steps: [] };
  });
}
