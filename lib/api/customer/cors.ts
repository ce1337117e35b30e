import type { RequestListener } from "node:http";
import { refusalCorsHeaders } from "@/lib/http/headers";

const PREFLIGHT_KEEPS_SECONDS = 7200;

/** Lets a page that calls the gateway read its usage too. Only a key opens these routes, never a cookie, so any origin may. */
export function withCors(listener: RequestListener): RequestListener {
  return (request, response) => {
    const { method, headers } = request;
    for (const [name, value] of Object.entries(refusalCorsHeaders(headers) ?? {})) response.setHeader(name, value);
    if (method !== "OPTIONS" || !headers.origin || !headers["access-control-request-method"]) {
      return listener(request, response);
    }
    const allowed = {
      "access-control-allow-methods": "GET, POST",
      "access-control-allow-headers": headers["access-control-request-headers"] ?? "",
      "access-control-max-age": String(PREFLIGHT_KEEPS_SECONDS),
    };
    response.writeHead(204, allowed).end();
  };
}
