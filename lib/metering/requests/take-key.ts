import { unescape as decodeLeniently } from "node:querystring";
import type { Params } from "@/lib/catalog/request/match-route";
import type { Catalog } from "@/lib/catalog/types";
import { identifyKey } from "@/lib/keys";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { decodePair, headerOf, type MeteredRequest, splitUrl } from "./request";

export interface TakenKey {
  key: string | undefined;
  /** Where both parts of HTTP Basic may be the key and both are filled in: the one that is tried second. */
  spare?: string | undefined;
  /** The request's, without the parameters that carry keys. A key in the path stays. */
  url: string;
  /** The path with `{name}` in place of a key, safe to store and to log. */
  safePath: string;
  /** The headers that must not be forwarded. */
  keyHeaders: string[];
}

/**
 * Finds the caller's key: in `X-API-Key`, else in the catalog's places with the body last, else as a bearer token. That comes last and is
 * otherwise left alone, since a seller's API may have tokens of its own.
 */
export function takeKey(
  catalog: Catalog,
  { url, headers }: Pick<MeteredRequest, "url" | "headers">,
  params: Params,
  fromBody?: string,
): TakenKey {
  const taken: TakenKey = {
    key: headerOf(headers, "x-api-key") || undefined,
    url,
    safePath: splitUrl(url).path,
    keyHeaders: ["x-api-key"],
  };
  const authorization = headerOf(headers, "authorization");
  for (const place of catalog.apiKeyFrom) {
    let found: string | undefined;
    if ("header" in place) {
      // The header may name a scheme first, as in "Token KEY".
      found = headerOf(headers, place.header)?.replace(/^\w+ +/, "");
      taken.keyHeaders.push(place.header);
    } else if ("query" in place) {
      [taken.url, found] = removeParameter(taken.url, place.query);
    } else if ("scheme" in place || "basic" in place) {
      const given = credentialsOf(authorization, "scheme" in place ? place.scheme : "basic");
      if (given === undefined) continue;
      taken.keyHeaders.push("authorization");
      const [first, second] = "scheme" in place ? [given] : basicKeys(catalog, given);
      found = first;
      if (!taken.key) taken.spare = second;
    } else if ("path" in place && Object.hasOwn(params, place.path)) {
      found = params[place.path];
      if (found) taken.safePath = hideSegment(taken.safePath, found, place.path);
    }
    taken.key ??= found || undefined;
  }
  const bearer = credentialsOf(authorization, "bearer");
  taken.key ??= fromBody ?? bearer;
  if (bearer && bearer === taken.key) taken.keyHeaders.push("authorization");
  return taken;
}

/** Whose the taken key is; or `invalid_api_key`. */
export function identifyTaken(kit: Kit, taken: TakenKey): ReturnType<typeof identifyKey> {
  const { key = "", spare } = taken;
  const identity = identifyKey(kit, key);
  if (!spare || !(identity instanceof Promise)) return identity;
  return identity.catch((error: unknown) => {
    if (!isFareboxError(error, "invalid_api_key")) throw error;
    taken.key = spare;
    return identifyKey(kit, spare);
  });
}

function credentialsOf(authorization: string | undefined, scheme: string): string | undefined {
  const found = authorization && /^(\S+) +(\S+)$/.exec(authorization);
  return found && found[1]?.toLowerCase() === scheme.toLowerCase() ? found[2] : undefined;
}

/** Beside a key, clients put a word such as "api" or an address. The longer part is the likelier key, so it comes first. */
function basicKeys({ apiKeyFrom }: Catalog, encoded: string): string[] {
  const [username = "", ...rest] = Buffer.from(encoded, "base64").toString().split(":");
  const parts = { username, password: rest.join(":") };
  const listed = apiKeyFrom.flatMap((place) => ("basic" in place && parts[place.basic]) || []);
  return listed.sort((a, b) => b.length - a.length);
}

export function missingKey(catalog: Catalog): FareboxError {
  const others = catalog.apiKeyFrom.map((place) => {
    if ("header" in place) return `, or the ${place.header} header`;
    if ("scheme" in place) return `, or Authorization: ${place.scheme} KEY`;
    if ("basic" in place) return `, or the ${place.basic} of HTTP Basic`;
    if ("body" in place) return `, or the body's ${place.body} field`;
    return "query" in place ? `, or the ${place.query} parameter` : ", or the path of a known route";
  });
  const message = `This call has no API key. Send it in the X-API-Key header, or Authorization: Bearer KEY${others.join("")}.`;
  return new FareboxError("invalid_api_key", message);
}

function removeParameter(url: string, name: string): [url: string, value: string | undefined] {
  const { path, query } = splitUrl(url);
  const [rest, value] = removePairs(query, [name]);
  return value === undefined ? [url, undefined] : [rest === "" ? path : `${path}?${rest}`, value];
}

/** Takes parameters out of a query or a form. The others keep their order and their spelling. */
export function removePairs(query: string, names: readonly string[]): [rest: string, value: string | undefined] {
  const kept: string[] = [];
  let value: string | undefined;
  for (const pair of query.split("&")) {
    // A "+" in a key is one that its sender did not escape: keys have no spaces.
    if (names.includes(decodePair(pair)[0])) value ||= decodePair(pair)[1].replaceAll(" ", "+");
    else kept.push(pair);
  }
  return [kept.join("&"), value];
}

function hideSegment(path: string, key: string, name: string): string {
  const hide = (segment: string): string => {
    const text = decodeLeniently(segment);
    return text.includes(key) ? text.replaceAll(key, `{${name}}`) : segment;
  };
  return path.split("/").map(hide).join("/");
}
