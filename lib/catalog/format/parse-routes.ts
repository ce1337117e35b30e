import type { Field } from "../field";
import { canPrice } from "../request/match-route";
import type { ParamSegment, Route, RouteEntry, RouteTable, Segment } from "../types";
import { pathBelow } from "../usage-path";
import { quoted, suggestName } from "../words";
import { linkPeers, shareRoute, type WrittenRoute } from "./share-routes";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];
const LITERAL = /^[^\s\p{Cc}{}*?#%\\;]*$/u;

export function parseRoute(field: Field): Route | undefined {
  const written = field.text();
  if (written === undefined) return undefined;
  const [, method, path] = /^(\S+)\s+(\/\S*)$/.exec(written.trim()) ?? [];
  if (!method || !path) return field.expected("a method and a path, such as GET /v1/search");
  if (!METHODS.includes(method))
    return field.refuse(`There is no method ${quoted(method)}. ${suggestName(method, METHODS)}`);
  if (path.includes("?"))
    return field.refuse("A route has no query. Remove it, and declare its parameters under inputs.");

  const parts = path.replace(/\/$/, "").split("/").slice(1);
  const segments: Segment[] = [];
  for (const [index, part] of parts.entries()) {
    const segment = parseSegment(part, index === parts.length - 1);
    if (typeof segment === "string") return field.refuse(segment);
    segments.push(segment);
  }
  const names = segments.flatMap((segment) => (segment.kind === "param" ? segment.params.map(({ name }) => name) : []));
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) return field.refuse(`{${twice}} is in this route twice. Rename one.`);
  return { method, path, segments };
}

/** The segment, or what is wrong with it. */
function parseSegment(part: string, last: boolean): Segment | string {
  if (part === "**")
    return last ? { kind: "rest" } : "** stands for the rest of a path. Put it last, or use {name} for one segment.";
  if (part.startsWith(":")) return `Write {${part.slice(1, 40)}} in place of ${quoted(part)}.`;
  if (/^\.{0,2}$/.test(part)) return 'A route has no "//", "." or ".." in it. Write the path in its plain form.';
  if (LITERAL.test(part)) return { kind: "literal", text: part };
  const [prefix = "", ...rest] = part.split(/\{(_?[a-z][\w-]*)\}/i);
  const params = rest.flatMap((name, index) => (index % 2 === 0 ? { name, until: rest[index + 1] ?? "" } : []));
  if (params.slice(0, -1).some(({ until }) => until === ""))
    return `Nothing in ${quoted(part)} says where one parameter ends. Put fixed text between them, as in {y}.{format}.`;
  if (params.length > 0 && LITERAL.test(prefix + params.map(({ until }) => until).join("")))
    return { kind: "param", prefix, params };
  return `${quoted(part)} cannot be part of a route. Write plain text with no % escapes, a {name}, or a final **.`;
}

export function checkBesideUsage(written: readonly WrittenRoute[], usagePath: string): void {
  for (const { route, field } of written) {
    if (pathBelow(usagePath.toLowerCase(), route.path.toLowerCase()) === null) continue;
    field.forbid(`Farebox answers ${usagePath} and the paths under it itself. Choose another path, or set usage_path.`);
  }
}

/** Orders the routes for matching, and refuses two that an upstream could take for one. */
export function buildRouteTable(written: readonly WrittenRoute[], planIds: readonly string[]): RouteTable {
  const alike = new Map<string, [WrittenRoute, ...WrittenRoute[]]>();
  for (const entry of written) {
    const shape = shapeOf(entry.route.method, entry.route);
    if (!alike.get(shape)?.push(entry)) alike.set(shape, [entry]);
  }
  const byShape = new Map([...alike].map(([shape, entries]) => [shape, shareRoute(entries)]));
  linkPeers([...byShape.values()], written, planIds);

  const exact = new Map<string, RouteEntry>();
  const byMethod = new Map<string, RouteEntry[]>(METHODS.map((method) => [method, []]));
  for (const entry of [...byShape.values()].sort((a, b) => compareRoutes(a.route, b.route))) {
    const { route } = entry;
    // Upstreams answer HEAD with their GET handler, so it is the same operation unless the catalog lists it.
    const alsoHead = route.method === "GET" && !byShape.has(shapeOf("HEAD", route));
    for (const method of alsoHead ? ["GET", "HEAD"] : [route.method]) {
      byMethod.get(method)?.push(entry);
      if (route.segments.every(({ kind }) => kind === "literal") && canPrice(entry, method))
        exact.set(`${method} ${route.path}`, entry);
    }
  }
  return { exact, byMethod };
}

/** The same for two routes that an upstream could take for one. */
export function shapeOf(method: string, route: Route): string {
  const parts = route.segments.map((part) =>
    part.kind === "literal" ? part.text : part.kind === "rest" ? "**" : fixedTexts(part).join("{}"),
  );
  return `${method} /${parts.join("/").toLowerCase()}`;
}

function fixedTexts({ prefix, params }: ParamSegment): string[] {
  return [prefix, ...params.map(({ until }) => until)];
}

/** More literal segments first; between equals, the one that is more literal further to the left. */
function compareRoutes(a: Route, b: Route): number {
  const literals = (route: Route): number => route.segments.filter(({ kind }) => kind === "literal").length;
  let order = literals(b) - literals(a);
  for (let index = 0; order === 0 && index < Math.max(a.segments.length, b.segments.length); index++) {
    order = weightOf(b.segments[index]) - weightOf(a.segments[index]);
  }
  return order;
}

function weightOf(segment: Segment | undefined): number {
  if (segment === undefined) return 0;
  if (segment.kind === "param") return 1 + fixedTexts(segment).join("").length;
  return segment.kind === "literal" ? 1000 : -1;
}
