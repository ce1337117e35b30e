import type { Catalog, Measured, Operation, Output, ParamSegment, Route, RouteChoice, RouteEntry } from "../types";

export type Params = Record<string, string>;
/** With a `choice`, `readChoice` gives the real operation. */
export type RouteMatch =
  | { kind: "operation"; operation: Operation; params: Params; choice?: RouteChoice }
  | { kind: "public"; params: Params };

type Segments = readonly string[];

/** What some server or framework does to a path before it picks a handler. They are tried in every combination. */
const REWRITES: readonly ((segment: string) => string | string[])[] = [
  cutAtDelimiter,
  (segment) =>
    segment.includes("%")
      ? segment.replace(/%([0-7][\da-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
      : segment,
  (segment) => segment.normalize("NFKC"),
  cutAtDelimiter,
  (segment) => segment.split("/"),
  cutAtDelimiter,
  (segment) => segment.trim(),
];

/**
 * What a request's path leads to, or null if it is to be refused. `rawPath` is as it came, and as it will be
 * forwarded; a query after it is ignored. A path is matched only if every way that an upstream might read it
 * leads to the same place, so no spelling of a priced path is free or cheaper.
 */
export function matchRoute(catalog: Catalog, method: string, rawPath: string): RouteMatch | null {
  const queryAt = rawPath.indexOf("?");
  const path = queryAt < 0 ? rawPath : rawPath.slice(0, queryAt);
  const exact = catalog.routes.exact.get(`${method} ${path}`);
  if (exact) return toMatch(exact, {});

  const entries = catalog.routes.byMethod.get(method);
  const segments = decodePath(path);
  const entry = entries && segments && findEntry(entries, segments, false);
  if (!entries || !segments || !entry || !canPrice(entry, method)) return null;
  return isAmbiguous(entries, entry, path, segments) ? null : toMatch(entry, paramsOf(entry.route, segments));
}

function cutAtDelimiter(segment: string): string {
  return segment.replace(/[;?#].*/s, "");
}

function toMatch({ operation, choice }: RouteEntry, params: Params): RouteMatch {
  if (operation && choice) return { kind: "operation", operation, params, choice };
  return operation ? { kind: "operation", operation, params } : { kind: "public", params };
}

function splitPath(path: string): string[] {
  return (path.endsWith("/") ? path.slice(0, -1) : path).split("/").slice(1);
}

function decodePath(path: string): Segments | null {
  if (!path.startsWith("/") || /\/\/|[\\#\s\p{Cc}]|%[01][\da-f]/iu.test(path)) return null;
  try {
    return path.includes("%") ? splitPath(path).map(decodeURIComponent) : splitPath(path);
  } catch {
    return null;
  }
}

function isAmbiguous(entries: readonly RouteEntry[], entry: RouteEntry, path: string, segments: Segments): boolean {
  const own = operationsOf(entry);
  const isOther = (found: RouteEntry | undefined): boolean => {
    if (!found?.operation || found === entry) return false;
    const others = operationsOf(found);
    return others.length !== own.length || others.some((operation, index) => operation !== own[index]);
  };
  const takesSlashes = own.length > 0 && own.every(({ encodedSlashes }) => encodedSlashes);

  for (const reading of /[^\w/.,:@~-]/.test(path) ? readingsOf(path, segments) : [segments]) {
    if (reading.some((segment) => segment === "." || segment === ".." || segment.includes("\\"))) return true;
    const folded = findEntry(entries, reading, true);
    if (isOther(folded) || (reading !== segments && isOther(findEntry(entries, reading, false)))) return true;
    // Split at an escaped slash, the path could reach a handler that the catalog does not list.
    if (!folded && (takesSlashes ? reading.length < segments.length : reading.length !== segments.length)) return true;
    // An API that takes slashes in one parameter takes them in its other routes too, and tries the more literal first.
    if (takesSlashes && reading.length > segments.length) {
      const earlier = entries.slice(0, entries.indexOf(entry));
      if (earlier.some((other) => matchesAcrossSlashes(other, reading) && isOther(other))) return true;
    }

    // Rails and older Spring serve /report.json with the handler of /report.
    const last = reading.at(-1) ?? "";
    for (const dot of last.includes(".") ? [last.indexOf("."), last.lastIndexOf(".")] : []) {
      const bare = findEntry(entries, [...reading.slice(0, -1), last.slice(0, dot)], true);
      if (bare && isOther(bare) && entries.indexOf(bare) < entries.indexOf(entry) && !endsInExtension(entry.route))
        return true;
    }
  }

  // Express matches before it decodes, and a strict router tells /a/ from /a. Either falls to a less literal route.
  if (/%(2[de]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i.test(path) && isOther(findEntry(entries, splitPath(path), false)))
    return true;
  return path.endsWith("/") !== entry.route.path.endsWith("/") && isOther(findEntry(entries, [...segments, ""], false));
}

/** Whether the route matches if one of its parameters takes several segments. */
function matchesAcrossSlashes(entry: RouteEntry, reading: Segments): boolean {
  const { segments } = entry.route;
  const taken = reading.length - segments.length + 1;
  const joinedAt = (at: number): Segments => reading.toSpliced(at, taken, reading.slice(at, at + taken).join("/"));
  return taken > 1 && segments.some(({ kind }, at) => kind === "param" && findEntry([entry], joinedAt(at), true));
}

function operationsOf({ operation, choice }: RouteEntry): readonly Operation[] {
  return choice?.operations ?? (operation ? [operation] : []);
}

function endsInExtension(route: Route): boolean {
  const last = route.segments.at(-1);
  return last?.kind === "literal" || (last?.kind === "param" && last.params.some(({ until }) => until.includes(".")));
}

function readingsOf(path: string, segments: Segments): Segments[] {
  const readings = [segments];
  // Servlet containers cut at a plain ";" before they decode, so an escaped one stays.
  if (path.includes(";"))
    readings.push(splitPath(path).flatMap((segment) => decodeURIComponent(cutAtDelimiter(segment)) || []));
  for (const rewrite of REWRITES) {
    for (const reading of [...readings]) {
      const rewritten = reading.flatMap(rewrite).filter((segment) => segment !== "");
      if (rewritten.length !== reading.length || rewritten.some((segment, index) => segment !== reading[index]))
        readings.push(rewritten);
    }
  }
  return readings;
}

function findEntry(entries: readonly RouteEntry[], segments: Segments, anyCase: boolean): RouteEntry | undefined {
  const fold = anyCase ? foldCase : (text: string): string => text;
  const texts = segments.map(fold);
  return entries.find(({ route }) => {
    const open = route.segments.at(-1)?.kind === "rest";
    if (open ? texts.length < route.segments.length - 1 : texts.length !== route.segments.length) return false;
    return route.segments.every((segment, index) => {
      const text = texts[index] ?? "";
      if (segment.kind !== "param") return segment.kind === "rest" || text === fold(segment.text);
      return valuesIn(segment, text, fold) !== null;
    });
  });
}

/** The values of a segment's parameters, none of them empty. Each but the last ends at the first match of its `until`. */
function valuesIn(
  { prefix, params }: ParamSegment,
  text: string,
  fold = (fixed: string): string => fixed,
): string[] | null {
  if (!text.startsWith(fold(prefix))) return null;
  const values: string[] = [];
  let start = prefix.length;
  for (const { until } of params) {
    const isLast = values.length === params.length - 1;
    const end = isLast ? text.length - until.length : text.indexOf(fold(until), start);
    if (end <= start || !text.startsWith(fold(until), end)) return null;
    values.push(text.slice(start, end));
    start = end + until.length;
  }
  return values;
}

/** Going through upper case also turns "ſ" into "s" and "ı" into "i", as some routers do. */
function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase();
}

function paramsOf(route: Route, segments: Segments): Params {
  const params: Params = {};
  for (const [index, segment] of route.segments.entries()) {
    if (segment.kind !== "param") continue;
    const values = valuesIn(segment, segments[index] ?? "") ?? [];
    for (const [at, { name }] of segment.params.entries()) params[name] = values[at] ?? "";
  }
  return params;
}

/** Whether an output is in the answer's JSON. */
export function isInBody({ kind }: Output): boolean {
  return kind !== "header" && kind !== "measure";
}

/** Whether the operation has a `measure` output, or with `what` that very one. */
export function measures({ outputs }: Operation, what?: keyof Measured): boolean {
  return outputs.some(({ kind, paths }) => kind === "measure" && (!what || paths[0]?.text === what));
}

export function priceReadsBody({ outputs, freeWhen }: Operation): boolean {
  return freeWhen !== null || outputs.some(isInBody);
}

export function hasParam(route: Route, name: string): boolean {
  return route.segments.some(
    (segment) => segment.kind === "param" && segment.params.some((each) => each.name === name),
  );
}

/** The answer to HEAD has no body to take a price from. */
export function canPrice(entry: RouteEntry, method: string): boolean {
  return method !== "HEAD" || !operationsOf(entry).some(priceReadsBody);
}
