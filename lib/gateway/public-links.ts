import type { HeaderRecord } from "@/lib/metering/requests/request";

const ORIGIN = /^(?:https?:)?\/\/([^/?#]*)/i;

/** Turns the upstream's own addresses, in the headers of its answers, into the gateway's. */
export class PublicLinks {
  private readonly hosts: Set<string>;

  constructor(
    upstream: URL,
    private readonly prefix: string,
    private readonly gateway: URL,
  ) {
    const port = upstream.port || (upstream.protocol === "https:" ? "443" : "80");
    // An API that heeds X-Forwarded-Host names the gateway, and still has its prefix in the path.
    this.hosts = new Set([upstream.host, `${upstream.hostname}:${port}`, gateway.host]);
  }

  rewrite(headers: HeaderRecord): void {
    for (const name of ["location", "content-location", "operation-location"]) {
      const value = headers[name];
      if (typeof value === "string") headers[name] = this.publicOf(value);
    }
    const { link, refresh } = headers;
    if (link !== undefined) {
      headers.link = [link].flat().map((text) => text.replace(/(?<=<)[^<>]*(?=>)/g, (url) => this.publicOf(url)));
    }
    if (typeof refresh === "string")
      headers.refresh = refresh.replace(/(?<=url=['"]?)[^'"]+/i, (url) => this.publicOf(url));
  }

  /** An address that the gateway does not lead to stays as it is. */
  private publicOf(url: string): string {
    const [origin = "", host] = ORIGIN.exec(url) ?? [];
    if (host === undefined ? !url.startsWith("/") : !this.hosts.has(host.toLowerCase())) return url;
    if (!url.startsWith(this.prefix, origin.length)) return url;
    const rest = url.slice(origin.length + this.prefix.length);
    if (!/^([/?#]|$)/.test(rest)) return url;
    const path = rest.startsWith("/") ? rest : `/${rest}`;
    // By itself, a path that starts with two slashes would name another host.
    return origin === "" && !/^\/[/\\]/.test(path) ? path : this.gateway.origin + path;
  }
}
