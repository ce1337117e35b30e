// Drafts a catalog from an OpenAPI document. Only the document itself is read: no file or address that it refers to.
import { dereference } from "@readme/openapi-parser";
import { Document, isSeq, parse, visit } from "yaml";
import { z } from "zod";
import { invalidRequest, messageOf } from "@/lib/kit/errors";
import { decodeText } from "@/lib/kit/text";
import { Field, toValue } from "../field";
import type { KeyPlace, Route } from "../types";
import { pathBelow, USAGE_PATH } from "../usage-path";
import { quoted } from "../words";
import { parseRoute, shapeOf } from "./parse-routes";
import { parseKeyPlace } from "./parse-settings";

const METHODS = ["get", "post", "put", "patch", "delete", "head", "options"] as const;

// These schemas keep only what a draft needs, so a broken reference elsewhere, as in a schema, stops nothing.
const text = z
  .union([z.string(), z.number().transform(String)])
  .optional()
  .catch(undefined);
const servers = z
  .array(z.object({ url: z.string(), variables: z.record(z.string(), z.object({ default: text })).nullish() }))
  .nullish();
const operation = z.object({ operationId: text, summary: text, description: text, servers }).nullish();
const byMethod = Object.fromEntries(METHODS.map((method) => [method, operation]));
const pathItem = z.object({ $ref: text, servers, ...(byMethod as Record<(typeof METHODS)[number], typeof operation>) });
const securityScheme = z.object({ $ref: text, type: text, in: text, name: text, scheme: text });
const DOCUMENT = z.object({
  openapi: z.string(),
  servers,
  // A field that starts with "x-" is an extension, and can be anything.
  paths: z.record(z.string(), pathItem.catch({})).default({}),
  components: z
    .object({
      pathItems: z.record(z.string(), pathItem).nullish(),
      securitySchemes: z.record(z.string(), securityScheme).nullish(),
    })
    .nullish(),
});
type Api = z.infer<typeof DOCUMENT>;

export interface ApiDraft {
  /** `fields` is the operation in the catalog's own spelling. */
  operations: { id: string; route: Route; fields: object }[];
  keyPlaces: KeyPlace[];
  /** What was left out, and why. */
  notes: string[];
}

/** Throws `invalid_request`, on the parameter `file`, for anything but OpenAPI 3.0 or 3.1 with an operation in it. */
export async function readOpenApi(bytes: Uint8Array): Promise<ApiDraft> {
  const api = await readDocument(bytes);
  const draft: ApiDraft = { operations: [], keyPlaces: [], notes: [] };
  addOperations(draft, api);
  addKeyPlaces(draft, api);
  if (draft.operations.length > 0) return draft;
  throw invalidRequest("file", ["This document has no operation that could be priced.", ...draft.notes].join(" "));
}

/** A whole catalog that can be published as it is. */
export function draftCatalog({ operations, keyPlaces, notes }: ApiDraft): string {
  const hasUsagePath = operations.some(({ route }) => pathBelow(USAGE_PATH, route.path.toLowerCase()) !== null);
  const document = new Document({
    format: 1,
    currency: "usd",
    pools: { api: { name: "API credits" } },
    signup_plan: "free",
    api_key_from: keyPlaces.length > 0 ? keyPlaces : undefined,
    usage_path: hasUsagePath ? "/farebox/usage" : undefined,
    plans: { free: { name: "Free", price: "0", allowance: { api: 100 } } },
    operations: new Map(operations.map(({ id, fields }) => [id, fields])),
  });
  visit(document, (_, node) => void (isSeq(node) && Object.assign(node, { flow: true })));
  const lead = "Drafted from an OpenAPI document. Every operation costs 1 credit: set your prices, and add your plans.";
  document.commentBefore = [lead, ...notes].map((line) => ` ${oneLine(line, 400)}`).join("\n");
  return document.toString({ lineWidth: 0 });
}

async function readDocument(bytes: Uint8Array): Promise<Api> {
  const source = decodeText(bytes)?.replace(/^\uFEFF/, "");
  if (source === undefined) throw invalidRequest("file", "This is not UTF-8 text. Save the file as UTF-8.");
  let json: { openapi?: unknown; swagger?: unknown } | null;
  try {
    json = /^\s*\{\s*"/.test(source)
      ? JSON.parse(source)
      : parse(source, { merge: true, uniqueKeys: false, logLevel: "error" });
  } catch (error) {
    throw invalidRequest("file", `This is not valid JSON or YAML: ${oneLine(messageOf(error).split("\n", 1)[0], 200)}`);
  }
  if (json?.swagger) throw invalidRequest("file", "This is Swagger 2.0. Convert it to OpenAPI 3.0 or 3.1 first.");
  // YAML reads "openapi: 3.0" as the number 3.
  if (!/^3(\.[01](\.|$)|$)/.test(String(json?.openapi)))
    throw invalidRequest("file", 'This is not OpenAPI 3.0 or 3.1, which has a field such as "openapi: 3.1.0".');
  const { data, error } = DOCUMENT.safeParse({ ...json, openapi: "3.1.0" });
  if (!data) throw invalidRequest("file", `This is not valid OpenAPI: ${oneLine(z.prettifyError(error), 300)}`);
  try {
    const options = { resolve: { external: false, file: false } };
    return DOCUMENT.parse(await dereference(data as Exclude<Parameters<typeof dereference>[0], string>, options));
  } catch (error) {
    throw invalidRequest("file", `A $ref in this document leads nowhere: ${oneLine(messageOf(error), 300)}`);
  }
}

function addOperations({ operations, notes }: ApiDraft, api: Api): void {
  const [ids, shapes] = [new Set<string>(), new Set<string>()];
  for (const [path, item] of Object.entries(api.paths)) {
    if (!path.startsWith("/")) continue;
    if (item.$ref) notes.push(`Left out ${path}: it is in ${quoted(item.$ref)}, which is not read.`);
    for (const method of METHODS) {
      const found = item[method];
      if (!found) continue;
      const base = basePathOf([found.servers, item.servers, api.servers].find((list) => list?.length)?.[0]);
      const written = `${method.toUpperCase()} ${base}${path.replace(/\{([^{}]*)\}/g, (_, name) => `{${paramName(name)}}`)}`;
      const route = readOrNote(parseRoute, written, notes, `${method.toUpperCase()} ${path}`);
      if (!route) continue;
      if (shapes.has(shapeOf(route.method, route))) {
        notes.push(`Left out ${written}: an earlier route matches the same calls.`);
        continue;
      }
      shapes.add(shapeOf(route.method, route));
      const name = oneLine(found.summary, 100) || oneLine(found.operationId, 100) || oneLine(written, 100);
      const description = oneLine(found.description, 1000);
      const fields = { name, ...(description && { description }), routes: [written], price: 1 };
      operations.push({ id: freeId(idOf(found.operationId) || idOf(`${method} ${path}`), ids), route, fields });
    }
  }
}

function addKeyPlaces({ keyPlaces, notes }: ApiDraft, { components }: Api): void {
  const places = new Map<string, KeyPlace>();
  for (const [id, { type, in: where, name = "", scheme = "" }] of Object.entries(components?.securitySchemes ?? {})) {
    // X-API-Key and bearer tokens are always read.
    if (/^x-api-key$/i.test(name) && where === "header") continue;
    if (/^bearer$/i.test(scheme) || (type !== "http" && type !== "apiKey")) continue;
    const basic = [{ basic: "username" }, { basic: "password" }];
    for (const written of type === "apiKey"
      ? [{ [where ?? ""]: name }]
      : /^basic$/i.test(scheme)
        ? basic
        : [{ scheme }]) {
      const place = readOrNote(parseKeyPlace, written, notes, `the security scheme ${quoted(id)}`);
      if (place) places.set(JSON.stringify(place), place);
    }
  }
  keyPlaces.push(...places.values());
}

/** Puts a value through one of the catalog's own readers. What that would not publish is left out, with a note. */
function readOrNote<Value>(
  read: (field: Field) => Value,
  value: unknown,
  notes: string[],
  subject: string,
): Value | null {
  const before = notes.length;
  const note = (_: string, message: string): void => void notes.push(`Left out ${subject}: ${message}`);
  const result = read(new Field(toValue(value), "", { mistake: note, objection: note, warning: () => {} }));
  return notes.length === before ? result : null;
}

function basePathOf(server: NonNullable<Api["servers"]>[number] | undefined): string {
  const url = server?.url.replace(/\{([^{}]*)\}/g, (whole, name) => server.variables?.[name]?.default ?? whole) ?? "";
  // What comes before the path is a scheme and a host, or a host or a variable alone.
  return url
    .replace(/^([^/]*\/\/)?[^/]*/, "")
    .replace(/[?#].*/s, "")
    .replace(/\/$/, "");
}

function paramName(name: string): string {
  const plain = name.replace(/[^\w-]/g, "_");
  return /^_?[a-z]/i.test(plain) ? plain : `p${plain}`;
}

function idOf(words = ""): string {
  return words
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[^a-z\d]+/i, "")
    .slice(0, 58)
    .replace(/-$/, "");
}

/** `wanted`, with a number after it if it is taken. `taken` is in lower case, and gains the id. */
export function freeId(wanted: string, taken: Set<string>): string {
  let id = wanted;
  for (let number = 2; taken.has(id.toLowerCase()) || id in Object.prototype; number++) id = `${wanted}-${number}`;
  taken.add(id.toLowerCase());
  return id;
}

function oneLine(words: string | undefined, most: number): string {
  const line = (words ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim();
  return (line.length > most ? `${line.slice(0, most - 1)}…` : line).replace(/\p{Cs}/gu, "");
}
