import { isFareboxError } from "@/lib/kit/errors";
import { storableLine } from "@/lib/kit/text";
import { MAX_SHOWN_CHARACTERS } from "../limits";
import type { DottedPath, Operation, Shown } from "../types";
import { type Body, NO_BODY, parseBody } from "./parse-body";
import type { FormField } from "./read-fields";
import type { PricedRequest } from "./read-inputs";
import { childOf, isObject } from "./read-json";

// An operation's `show` parameters take no part in its price, so nothing here ever refuses a call.

/** Where a shown name is read from. The name of an input stands for that input's parameter. */
export function shownSource({ inputs }: Operation, name: DottedPath): DottedPath {
  return inputs.find((input) => input.name === name.text)?.from ?? name;
}

/** Looks for each name in the path, then in the query, and then in the body, if that was read. */
export async function readShown(
  operation: Operation,
  request: PricedRequest,
  key?: string,
): Promise<Shown | undefined> {
  const query = [...new URLSearchParams(request.query)].map(([name, text]) => ({ name, text }));
  const inAddress = ({ text }: DottedPath): unknown => childOf(request.params, text) ?? inFields(query, text);
  const needsBody = operation.show.some((name) => inAddress(shownSource(operation, name)) === undefined);
  const body = needsBody ? await readableBody(operation, request) : NO_BODY;
  return collect(operation, key, (name) => {
    const source = shownSource(operation, name);
    return inAddress(source) ?? ("json" in body ? inJson(body.json, source) : inFields(body.fields, source.text));
  });
}

/** Splits the seller API's `inputs` into what is shown and what is left to be priced. */
export function takeShown(operation: Operation, given: unknown, key?: string): { shown?: Shown; inputs: unknown } {
  if (operation.show.length === 0 || !isObject(given)) return { inputs: given };
  const startsWith = (field: string) => (path: DottedPath) => path.text === field || path.steps[0] === field;
  const isOnlyShown = (field: string): boolean =>
    operation.show.some(startsWith(field)) &&
    !(operation.each && startsWith(field)(operation.each)) &&
    !operation.inputs.some(({ name, from, alsoFrom }) => name === field || [from, ...alsoFrom].some(startsWith(field)));
  return {
    shown: collect(operation, key, (name) => inJson(given, name) ?? inJson(given, shownSource(operation, name))),
    inputs: Object.fromEntries(Object.entries(given).filter(([field]) => !isOnlyShown(field))),
  };
}

function collect(
  operation: Operation,
  key: string | undefined,
  find: (name: DottedPath) => unknown,
): Shown | undefined {
  const found = operation.show.flatMap((name) => {
    const value = find(name) ?? null;
    return value === null ? [] : [[name.text, storableLine(textOf(value), MAX_SHOWN_CHARACTERS, key)] as const];
  });
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

function textOf(value: unknown): string {
  const plain = (item: unknown): string => (typeof item === "string" ? item : JSON.stringify(item));
  return Array.isArray(value) ? value.slice(0, MAX_SHOWN_CHARACTERS).map(plain).join(", ") : plain(value);
}

function inFields(fields: readonly Pick<FormField, "name" | "text">[], wanted: string): string[] | undefined {
  const texts = fields.flatMap(({ name, text }) => (name === wanted || name === `${wanted}[]` ? (text ?? []) : []));
  return texts.length > 0 ? texts : undefined;
}

function inJson(json: unknown, { text, steps }: DottedPath): unknown {
  return childOf(json, text) ?? steps.reduce(childOf, json);
}

async function readableBody(operation: Operation, { body, contentType }: PricedRequest): Promise<Body> {
  try {
    return body?.length ? await parseBody(operation.reads, body, contentType) : NO_BODY;
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return NO_BODY;
  }
}
