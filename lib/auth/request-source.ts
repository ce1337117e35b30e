import type { IncomingMessage } from "node:http";
import { BlockList, isIP, isIPv6 } from "node:net";

/** The request header in which the server tells a page where the request came from. A visitor cannot set it. */
export const SOURCE_HEADER = "x-farebox-source";

const familyOf = (address: string): "ipv4" | "ipv6" => (isIPv6(address) ? "ipv6" : "ipv4");

/** Gives the function that finds a request's source: the last address on its way here that is not a trusted proxy's. */
export function sourceFinder(trustedProxies: readonly string[]): (request: IncomingMessage) => string {
  const trusted = new BlockList();
  for (const [address = "", bits] of trustedProxies.map((range) => range.split("/"))) {
    if (bits) trusted.addSubnet(address, Number(bits), familyOf(address));
    else trusted.addAddress(address, familyOf(address));
  }
  return ({ headers, socket }) => {
    const hops = String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .map(withoutPort);
    let source = socket.remoteAddress ?? "";
    while (trusted.check(source, familyOf(source)) && isIP(hops.at(-1) ?? "")) source = hops.pop() ?? "";
    return networkOf(source);
  };
}

/** Some load balancers write `192.0.2.1:4711` or `[2001:db8::1]:4711`. */
function withoutPort(hop: string): string {
  return hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
}

/** One IPv6 subscriber has a whole /64 of addresses, so those count as one. */
function networkOf(address: string): string {
  if (!isIPv6(address) || /^::ffff:[\d.]+$/i.test(address)) return address.replace(/^::ffff:/i, "");
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(":");
}
