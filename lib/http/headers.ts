import { priceReadsBody } from "@/lib/catalog/request/match-route";
import type { Units } from "@/lib/kit/amounts";
import type { Charged } from "@/lib/ledger/commands";
import type { Balance } from "@/lib/ledger/types";
import type { Admission } from "@/lib/metering/requests/admit-request";
import { type HeaderRecord, headerOf } from "@/lib/metering/requests/request";
import { creditHeaders } from "./reply";

const HOP_BY_HOP = ["connection", "keep-alive", "proxy-connection", "te", "trailer", "transfer-encoding", "upgrade"];

const NOT_FORWARDED = new Set([
  ...HOP_BY_HOP,
  "host",
  "expect",
  "proxy-authorization",
  "x-credits-max",
  "forwarded",
  "via",
  "x-forwarded-for",
  "x-forwarded-host",
  "x-forwarded-proto",
  // Some servers take their path or method from these, and so would serve another route than was priced.
  "x-original-url",
  "x-rewrite-url",
  "x-http-method-override",
  "x-http-method",
  "x-method-override",
]);
const NOT_RETURNED = new Set([
  ...HOP_BY_HOP,
  "proxy-authenticate",
  "alt-svc",
  "x-credits-request",
  "x-credits-limit",
  "x-credits-remaining",
]);
/** These headers describe a body's exact bytes, so they are wrong once it has been decoded or added to. */
const BODY_HEADERS = ["content-length", "content-encoding", "content-md5", "content-digest", "repr-digest", "digest"];

/** CDNs obey these headers ahead of Cache-Control. */
const FOR_SHARED_CACHES = /^surrogate-|-cache-control$|^(edge-control|x-accel-expires)$/;
const OWN_COOKIE = /^[\s=]*(__(host|secure)-)?farebox\./i;
export const EXPOSED_HEADERS =
  "X-Credits-Request, X-Credits-Limit, X-Credits-Remaining, X-Farebox-Request-Id, Retry-After, RateLimit, RateLimit-Policy";

/** The caller's headers that go to the upstream, as names and values in turn. */
export function forwardedHeaders(headers: Readonly<HeaderRecord>, admission: Admission): string[] {
  const priced = admission.kind === "held" && priceReadsBody(admission.operation);
  const read = priced || (admission.kind === "held" && admission.catalog.responses.metadata);
  const ownHop = namedByConnection(headers);
  const forwarded = read ? ["accept-encoding", "identity"] : [];
  const { newBody } = admission;
  if (newBody) forwarded.push("content-type", newBody.contentType);
  for (const name in headers) {
    // Servers that follow CGI, such as PHP and Rack, read "_" in a name as "-".
    const plain = name.includes("_") ? name.replaceAll("_", "-") : name;
    if (NOT_FORWARDED.has(plain) || plain.startsWith("x-farebox-") || admission.keyHeaders.includes(name)) continue;
    if (plain.startsWith("content-") ? plain !== name : ownHop?.includes(name)) continue;
    if (read && plain === "accept-encoding") continue;
    // Ranges are not forwarded: a range could hold the records and still be JSON in which none are counted.
    if (priced && (plain === "range" || plain === "if-range")) continue;
    if (admission.kind === "preflight" && name === "content-length") continue;
    if (newBody && (name === "content-type" || BODY_HEADERS.includes(name))) continue;
    const value = name === "cookie" ? withoutOwnCookies(headerOf(headers, name)) : headerOf(headers, name);
    if (value !== undefined) forwarded.push(name, value);
  }
  return forwarded;
}

/** The headers that tell the seller's API who is calling, as names and values in turn. */
export function callerHeaders(admission: Admission): string[] {
  if (admission.kind !== "held") return [];
  const { accountId, balance, externalId, hold } = admission;
  const headers = ["x-farebox-account", accountId, "x-farebox-plan", headerText(balance.plan)];
  if (externalId !== null) headers.push("x-farebox-external-id", headerText(externalId));
  if (hold.duplicate?.of) headers.push("x-farebox-duplicate", "1");
  return headers;
}

/** The credit headers, and the id by which the customer looks the call up. */
export function receiptHeaders(id: string, units: Units, balance: Balance): Record<string, string> {
  const headers = creditHeaders(units, balance);
  headers["x-farebox-request-id"] = id;
  return headers;
}

export function chargeHeaders({ entry, balance }: Charged): Record<string, string> {
  return receiptHeaders(entry.id, entry.credits, balance);
}

/**
 * The upstream's headers that go to the caller. `rewritten` says that the body is not the bytes that came. Its ETag
 * stays strong all the same, since a weak one fails every If-Match, and no range of it is offered instead.
 */
export function returnedHeaders(
  headers: Readonly<HeaderRecord>,
  { rewritten, keyed = true }: { rewritten: boolean; keyed?: boolean },
): HeaderRecord {
  const ownHop = namedByConnection(headers);
  const returned: HeaderRecord = {};
  for (const name in headers) {
    if (NOT_RETURNED.has(name) || name.startsWith("x-farebox-") || ownHop?.includes(name)) continue;
    if (name === "content-length" || (rewritten && (BODY_HEADERS.includes(name) || name === "accept-ranges"))) continue;
    if (keyed && FOR_SHARED_CACHES.test(name)) continue;
    const value = headers[name] ?? "";
    if (name === "set-cookie") returned[name] = [value].flat().filter((cookie) => !OWN_COOKIE.test(cookie));
    else if (name !== "__proto__") returned[name] = value;
  }
  if (keyed) returned["cache-control"] = privateCacheControl(headers);
  // Node refuses a Content-Disposition with bytes beyond ASCII if the length stands before it.
  if (!rewritten && headers["content-length"] !== undefined) returned["content-length"] = headers["content-length"];
  if (headers["access-control-allow-origin"]) {
    const exposed = headerOf(headers, "access-control-expose-headers");
    returned["access-control-expose-headers"] = exposed ? `${exposed}, ${EXPOSED_HEADERS}` : EXPOSED_HEADERS;
  }
  return returned;
}

/** The headers that a browser reads in the answer to a preflight. Any other header could carry priced content. */
export function preflightHeaders(headers: Readonly<HeaderRecord>): HeaderRecord {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => /^(access-control-|vary$|allow$)/.test(name)));
}

/** Lets a web page read Farebox's own refusals. Any origin may, since no refusal depends on a cookie. */
export function refusalCorsHeaders({ origin }: Readonly<HeaderRecord>): Record<string, string> | null {
  return origin ? { "access-control-allow-origin": "*", "access-control-expose-headers": EXPOSED_HEADERS } : null;
}

/** A shared cache would serve a keyed answer to anyone, free, and with its customer's balance in it. */
function privateCacheControl(headers: Readonly<HeaderRecord>): string {
  const directives = headerOf(headers, "cache-control")?.match(/(?:"[^"]*"|[^,])+/g);
  if (!directives) return "private";
  const kept = directives.map((each) => each.trim()).filter((each) => !/^(public|private|s-maxage)\b|^$/i.test(each));
  return ["private", ...kept].join(", ");
}

function namedByConnection(headers: Readonly<HeaderRecord>): string[] | null {
  const names = headerOf(headers, "connection");
  return names === undefined || names === "keep-alive"
    ? null
    : names.split(",").map((name) => name.trim().toLowerCase());
}

/** Cookies ignore ports, so a browser sends the portal's to the gateway too. */
function withoutOwnCookies(header = ""): string | undefined {
  const kept = header.split(";").filter((cookie) => !OWN_COOKIE.test(cookie));
  return kept.join(";").trim() || undefined;
}

/** "%" and whatever is not printable ASCII are percent-encoded, so `decodeURIComponent` always gives the text back. */
function headerText(text: string): string {
  return text.replace(/[^ -$&-~]+/g, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}
