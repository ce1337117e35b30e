// The reverse proxy that meters the seller's API: it admits a request, forwards it, and charges for the answer.
// It may use lib/http, metering and the folders below them, and lib/api only to serve /v2/usage.
import { createHmac } from "node:crypto";
import type { RequestListener } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { customerListener, customerUrlOf } from "@/lib/api";
import { bufferBudgetOf } from "@/lib/http";
import { SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { Exchange, type GatewayParts } from "./exchange";
import { HoldRenewer } from "./renew-holds";
import { serveRequest } from "./serve-request";
import { Upstream } from "./upstream";

const LOOK_EVERY_MS = 20;

export interface Gateway {
  listener: RequestListener;
  /** How long an upload may stall. */
  stallMs: number;
  /** The calls that are open now, and the bytes that they keep in memory. */
  readonly stats: { calls: number; bufferedBytes: number };
  /**
   * Call it once the port is closed. Calls whose callers have hung up may still be open: they get `patienceMs` to
   * finish, and are then cut off from the upstream. Every hold has ended when it resolves.
   */
  close(patienceMs?: number): Promise<void>;
}

/** Meters the upstream of `runtime.settings.gateway`. */
export function createGateway(runtime: Runtime): Gateway {
  const { gateway, limits, secret, upstreamSecret } = runtime.settings;
  if (!gateway) throw new Error("A gateway needs FAREBOX_UPSTREAM_URL");
  const timeoutMs = limits.upstreamTimeoutSeconds * SECOND_MS;
  const { host, protocol } = new URL(gateway.url);
  const stop = new AbortController();
  const parts: GatewayParts = {
    runtime,
    upstream: new Upstream(gateway, timeoutMs),
    otherUpstreams: new Map(
      [...runtime.settings.otherUpstreams].map(([name, upstreamUrl]) => [
        name,
        new Upstream({ ...gateway, upstreamUrl }, timeoutMs),
      ]),
    ),
    buffers: bufferBudgetOf(runtime),
    holds: new HoldRenewer(runtime),
    timeoutMs,
    fixedHeaders: Object.entries({
      "x-farebox-secret": upstreamSecret,
      "x-forwarded-host": host,
      "x-forwarded-proto": protocol.slice(0, -1),
    }).flat(),
    // The name is the same in every process of an installation, and differs from that of another Farebox on the way.
    viaName: `farebox-${createHmac("sha256", secret).update(`via ${gateway.upstreamUrl}`).digest("hex").slice(0, 12)}`,
    stopped: stop.signal,
  };
  const customerApi = customerListener(runtime);
  let calls = 0;
  const ended = (): number => calls--;

  return {
    stallMs: timeoutMs,
    listener(request, response) {
      const url = customerUrlOf(runtime.catalogs.current, request.url ?? "");
      if (url) return customerApi(Object.assign(request, { url }), response);
      calls++;
      void serveRequest(new Exchange(parts, request, response)).then(ended);
    },
    get stats() {
      return { calls, bufferedBytes: parts.buffers.usedBytes };
    },
    async close(patienceMs = timeoutMs) {
      for (let waitedMs = 0; calls > 0 && waitedMs < patienceMs; waitedMs += LOOK_EVERY_MS) await sleep(LOOK_EVERY_MS);
      stop.abort();
      await Promise.all([parts.upstream, ...parts.otherUpstreams.values()].map((upstream) => upstream.close()));
      while (calls > 0) await sleep(LOOK_EVERY_MS);
      parts.holds.close();
    },
  };
}
