import type { Field } from "../field";
import { canPrice } from "../request/match-route";
import type { Route, RouteEntry, RouteTable, Segment } from "../types";
import { quoted, suggestName } from "../words";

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
  if (/^\/v2\/usage(\/|$)/i.test(path))
    field.forbid("Farebox answers /v2/usage and the paths under it itself. Choose another path.");

  const parts = path.replace(/\/$/, "").split("/").slice(1);
  const segments: Segment[] = [];
  for (const [index, part] of parts.entries()) {
    const segment = parseSegment(part, index === parts.length - 1);
    if (typeof segment === "string") return field.refuse(segment);
    if (segment.kind === "param" && segments.some((other) => other.kind === "param" && other.name === segment.name)) {
      return field.refuse(`{${segment.name}} is in this route twice. Rename one.`);
    }
    segments.push(segment);
  }
  return { method, path, segments };
}

/** The segment, or what is wrong with it. */
function parseSegment(part: string, last: boolean): Segment | string {
  if (part === "**")
    return last ? { kind: "rest" } : "** stands for the rest of a path. Put it last, or use {name} for one segment.";
  if (part.startsWith(":")) return `Write {${part.slice(1, 40)}} in place of ${quoted(part)}.`;
  if (/^\.{0,2}$/.test(part)) return 'A route has no "//", "." or ".." in it. Write the path in its plain form.';
  if (LITERAL.test(part)) return { kind: "literal", text: part };
  const [, prefix = "", name, suffix = ""] = /^([^{]*)\{(_?[a-z][\w-]*)\}(.*)$/i.exec(part) ?? [];
  if (name && LITERAL.test(prefix + suffix)) return { kind: "param", name, prefix, suffix };
  return `${quoted(part)} cannot be part of a route. Write plain text with no % escapes, one {name} in a segment, or a final **.`;
}

/** Orders the routes for matching, and refuses two that an upstream could take for one. */
export function buildRouteTable(written: readonly (RouteEntry & { field: Field })[]): RouteTable {
  const byShape = new Map<string, RouteEntry>();
  for (const { field, ...entry } of written) {
    const shape = shapeOf(entry.route.method, entry.route);
    const first = byShape.get(shape);
    const owner = first?.operation ? `the operation ${quoted(first.operation.id)}` : "public_routes";
    if (first)
      field.forbid(`${entry.route.method} ${entry.route.path} is already a route of ${owner}. Keep it in one place.`);
    else byShape.set(shape, entry);
  }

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

function shapeOf(method: string, route: Route): string {
  const parts = route.segments.map((part) =>
    part.kind === "literal" ? part.text : part.kind === "rest" ? "**" : `${part.prefix}{}${part.suffix}`,
  );
  return `${method} /${parts.join("/").toLowerCase()}`;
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
  if (segment.kind === "param") return 1 + segment.prefix.length + segment.suffix.length;
  return segment.kind === "literal" ? 1000 : -1;
}
