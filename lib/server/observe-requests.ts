import type { RequestListener } from "node:http";
import { USAGE_PATH } from "@/lib/catalog/usage-path";
import { isId } from "@/lib/kit/ids";
import { newRequestId, REQUEST_ID_HEADER } from "@/lib/kit/log";
import { elapsedMs } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { metricsOf } from "./metrics";

/** As nginx has it: the connection ended before the answer did. */
const HUNG_UP = 499;
const PLAIN_SEGMENT = /^([a-z-]{0,14}|v\d)$/;

/** Gives each answer an id, counts it, and logs it: at `warn` if it is a 5xx, else at `debug`. */
export function observeRequests(
  runtime: Runtime,
  port: "main" | "gateway",
  listener: RequestListener,
): RequestListener {
  const { log } = runtime;
  const metrics = metricsOf(runtime);
  const logsAll = log.isLevelEnabled("debug");
  return (request, response) => {
    const { method, url = "" } = request;
    const startedAt = elapsedMs();
    response.setHeader(REQUEST_ID_HEADER, newRequestId());
    response.on("close", () => {
      const status = response.writableFinished ? response.statusCode : HUNG_UP;
      if (!metrics && !logsAll && status < 500) return;
      const [area, ms] = [
        areaOf(port, url, runtime.catalogs.current.usagePath),
        Math.round((elapsedMs() - startedAt) * 100) / 100,
      ];
      metrics?.countRequest(area, status, ms);
      if (!logsAll && status < 500) return;
      // The seller's own paths may carry keys of any form, so none is logged.
      const path = port === "main" ? withoutSecrets(url) : undefined;
      const line = { requestId: response.getHeader(REQUEST_ID_HEADER), area, method, path, status, ms };
      log[status < 500 ? "debug" : "warn"](line, "a request was answered");
    });
    listener(request, response);
  };
}

function areaOf(port: "main" | "gateway", url: string, usagePath: string): string {
  if (url.startsWith(port === "gateway" ? usagePath : USAGE_PATH)) return "customer_api";
  if (url.startsWith("/.farebox/health")) return "monitoring";
  if (port === "gateway") return "gateway";
  if (url.startsWith("/api/v1/")) return "seller_api";
  if (url.startsWith("/api/stripe/")) return "stripe";
  return /^\/api\/(health|metrics)/.test(url) ? "monitoring" : "pages";
}

/** Keeps short words and account ids. Anything else could be a token, or a key sent in the place of its id. */
function withoutSecrets(url: string): string {
  const segments = (url.split("?", 1)[0] ?? "").split("/", 8);
  return segments.map((segment) => (PLAIN_SEGMENT.test(segment) || isId("acc", segment) ? segment : "*")).join("/");
}
