import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describeApis } from "@/lib/api/openapi/describe-api";
import type { JsonSchema } from "@/lib/api/openapi/types";
import { SELLER_API } from "@/lib/api/seller/api";

export const SDK_TYPES_FILE = fileURLToPath(new URL("../sdk/src/api-types.ts", import.meta.url));
const BIOME = fileURLToPath(new URL("../node_modules/@biomejs/biome/bin/biome", import.meta.url));
/** The client turns refusals into errors, and has no use for a test clock. */
const LEFT_OUT = ["ErrorBody", "Exhausted", "SetClockBody"];

type Schema = JsonSchema & { additionalProperties?: Schema | boolean };

/** The seller API's schemas as the text of a TypeScript file. */
export function renderSdkTypes(): string {
  const { paths, components } = describeApis([SELLER_API], { url: "", version: "" });
  const types = new Map<string, Schema>(Object.entries(components.schemas));
  for (const { operationId, parameters, requestBody } of Object.values(paths).flatMap(
    Object.values<(typeof paths)[string][string]>,
  )) {
    const name = operationId.replace(/^./, (letter) => letter.toUpperCase());
    const body = requestBody?.content["application/json"]?.schema;
    if (Object.keys(body?.properties ?? {}).length > 0) types.set(`${name}Body`, body ?? {});
    const query = parameters.filter((parameter) => parameter.in === "query");
    const properties = Object.fromEntries(
      query.map(({ name, schema, description }) => [name, { ...schema, description }]),
    );
    if (query.length > 0) types.set(`${name}Query`, { type: "object", properties });
  }
  for (const name of LEFT_OUT) types.delete(name);
  const declarations = [...types].map(
    ([name, schema]) => `${commentOf(schema)}export type ${name} = ${shortTypeOf(schema, types)};\n`,
  );
  const input = ["// Written by `npm run sdk:types` from the seller API's schemas.\n", ...declarations].join("\n");
  return execFileSync(process.execPath, [BIOME, "format", `--stdin-file-path=${SDK_TYPES_FILE}`], { input }).toString();
}

/** An array's items go by their name, where they have one. Any text would pass for a named text, such as Money. */
function shortTypeOf(schema: Schema, named: ReadonlyMap<string, Schema>): string {
  return [...named]
    .filter(([, other]) => typeOf(other) !== "string")
    .reduce((text, [name, other]) => text.replaceAll(`(${typeOf(other)})[]`, `${name}[]`), typeOf(schema));
}

function commentOf({ description, anyOf = [] }: Schema): string {
  const text = description ?? anyOf.find((option) => option.description)?.description;
  return text ? `/** ${text} */\n` : "";
}

function typeOf(schema: Schema): string {
  const { $ref, type, items = {}, properties, required = [], additionalProperties: values } = schema;
  const union = (types: string[]): string => [...new Set(types)].join(" | ");
  const options =
    schema.anyOf ?? schema.oneOf ?? (Array.isArray(type) ? type.map((one) => ({ ...schema, type: one })) : null);
  const literals = schema.enum ?? (schema.const === undefined ? null : [schema.const]);
  if ($ref) return $ref.slice($ref.lastIndexOf("/") + 1);
  if (literals) return union(literals.map((value) => JSON.stringify(value)));
  if (options) return union(options.map(typeOf));
  if (type === "array") return `(${typeOf(items)})[]`;
  if (type !== "object") return type === "integer" ? "number" : String(type ?? "unknown");
  if (!properties) return `Record<string, ${typeof values === "object" ? typeOf(values) : "unknown"}>`;
  const fields = Object.entries(properties).map(
    ([name, field]) => `${commentOf(field)}${name}${required.includes(name) ? "" : "?"}: ${typeOf(field)};`,
  );
  return `{\n${fields.join("\n")}\n}`;
}
