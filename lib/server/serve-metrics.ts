import type { IncomingMessage, ServerResponse } from "node:http";
import { errorReply } from "@/lib/http/error-reply";
import { sendReply } from "@/lib/http/reply";
import { FareboxError } from "@/lib/kit/errors";
import { secretsMatch } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { metricsOf } from "./metrics";

/** `GET /api/metrics`. Its key is its own, so that a monitoring system holds nothing that can move credits. */
export async function serveMetrics(
  runtime: Runtime,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    const [metrics, key] = [metricsOf(runtime), runtime.settings.metricsKey];
    if (!metrics || !key)
      throw new FareboxError("not_found", "Metrics are off. Set FAREBOX_METRICS_KEY to turn them on.");
    if (!secretsMatch(request.headers.authorization?.replace(/^Bearer +/i, "") ?? "", key)) {
      throw new FareboxError("invalid_service_key", "Send FAREBOX_METRICS_KEY as `Authorization: Bearer KEY`.");
    }
    const text = await metrics.render();
    response.writeHead(200, { "content-type": metrics.contentType, "cache-control": "no-store" }).end(text);
  } catch (error) {
    sendReply(response, errorReply(runtime, error));
  }
}
