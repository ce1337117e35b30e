import { unescape as decodeLeniently } from "node:querystring";
import type { Params } from "@/lib/catalog/request/match-route";
import type { Catalog } from "@/lib/catalog/types";
import { FareboxError } from "@/lib/kit/errors";
import { decodePair, headerOf, type MeteredRequest, splitUrl } from "./request";

export interface TakenKey {
  key: string | undefined;
  /** The request's, without the parameters that carry keys. A key in the path stays. */
  url: string;
  /** The path with `{name}` in place of a key, safe to store and to log. */
  safePath: string;
  /** The headers that must not be forwarded. */
  keyHeaders: string[];
}

/**
 * Finds the caller's key: in `X-API-Key`, else in the catalog's places, else as a bearer token. That comes last and is
 * otherwise left alone, since a seller's API may have tokens of its own.
 */
export function takeKey(
  catalog: Catalog,
  { url, headers }: Pick<MeteredRequest, "url" | "headers">,
  params: Params,
): TakenKey {
  const taken: TakenKey = {
    key: headerOf(headers, "x-api-key") || undefined,
    url,
    safePath: splitUrl(url).path,
    keyHeaders: ["x-api-key"],
  };
  for (const place of catalog.apiKeyFrom) {
    let found: string | undefined;
    if ("header" in place) {
      // The header may name a scheme first, as in "Token KEY".
      found = headerOf(headers, place.header)?.replace(/^\w+ +/, "");
      taken.keyHeaders.push(place.header);
    } else if ("query" in place) {
      [taken.url, found] = removeParameter(taken.url, place.query);
    } else if (Object.hasOwn(params, place.path)) {
      found = params[place.path];
      if (found) taken.safePath = hideSegment(taken.safePath, found, place.path);
    }
    taken.key ??= found || undefined;
  }
  const authorization = headerOf(headers, "authorization");
  const bearer = authorization && /^bearer +(\S+)$/i.exec(authorization)?.[1];
  taken.key ??= bearer || undefined;
  if (bearer && bearer === taken.key) taken.keyHeaders.push("authorization");
  return taken;
}

export function missingKey(catalog: Catalog): FareboxError {
  const others = catalog.apiKeyFrom.map((place) => {
    if ("header" in place) return `, or the ${place.header} header`;
    return "query" in place ? `, or the ${place.query} parameter` : ", or the path of a known route";
  });
  const message = `This call has no API key. Send it in the X-API-Key header, or Authorization: Bearer KEY${others.join("")}.`;
  return new FareboxError("invalid_api_key", message);
}

/** The other parameters keep their order and their spelling. */
function removeParameter(url: string, name: string): [url: string, value: string | undefined] {
  const { path, query } = splitUrl(url);
  const kept: string[] = [];
  let value: string | undefined;
  for (const pair of query.split("&")) {
    // A "+" in a key is one that its sender did not escape: keys have no spaces.
    if (decodePair(pair)[0] === name) value ||= decodePair(pair)[1].replaceAll(" ", "+");
    else kept.push(pair);
  }
  if (value === undefined) return [url, undefined];
  return [kept.length > 0 ? `${path}?${kept.join("&")}` : path, value];
}

function hideSegment(path: string, key: string, name: string): string {
  const hide = (segment: string): string => {
    const text = decodeLeniently(segment);
    return text.includes(key) ? text.replaceAll(key, `{${name}}`) : segment;
  };
  return path.split("/").map(hide).join("/");
}
