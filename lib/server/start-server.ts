import type { RequestListener, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { checkStripeIdentity } from "@/lib/billing";
import { createGateway, type Gateway } from "@/lib/gateway";
import { READ_STALL_MS } from "@/lib/http";
import { ALL_JOBS } from "@/lib/jobs";
import { Worker } from "@/lib/jobs/worker";
import type { Settings } from "@/lib/kit/settings";
import { elapsedMs, type Instant, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { healthRoute } from "./health";
import { type Listening, listen, type Site } from "./listen";
import { observeRequests } from "./observe-requests";
import { openRuntime } from "./open-runtime";
import { hostMatcher, routeRequests, type SiteName, withHealth } from "./route-request";
import { openPages, type Pages, type PagesMode } from "./serve-pages";

/** Beyond the upstream's time, a call in flight may have waited for a top-up, and has its commits to make. */
const EXTRA_PATIENCE_SECONDS = 15;
const MAIN_SITE_LIMITS = { stallMs: READ_STALL_MS, uploadMs: 300 * SECOND_MS };

export interface ServerOptions {
  pages?: PagesMode;
  /** Replaces the machine's clock. */
  timeSource?: () => Instant;
  /** Runs once the database is ready, before anything is served. */
  prepare?(runtime: Runtime): Promise<void>;
}

export interface Server {
  runtime: Runtime;
  worker: Worker;
  /** Null without an upstream. */
  gateway: Gateway | null;
  /** Fails the health check and serves on for FAREBOX_DRAIN_SECONDS, so that a load balancer can stop sending calls. */
  drain(): Promise<void>;
  /** Finishes the calls in flight, then lets go of everything. */
  close(): Promise<void>;
}

export async function startServer(settings: Settings, options: ServerOptions = {}): Promise<Server> {
  const runtime = await openRuntime(settings, options.timeSource);
  const worker = new Worker(runtime, ALL_JOBS);
  const gateway = settings.gateway && createGateway(runtime);
  const ports: Listening[] = [];
  let pages: Pages | undefined;
  let serving = false;
  let closing: Promise<void> | undefined;

  const drain = (): Promise<void> => {
    serving = false;
    for (const port of ports) port.drain();
    return sleep(settings.drainSeconds * SECOND_MS);
  };
  const shutDown = async (): Promise<void> => {
    serving = false;
    const patienceMs = (settings.limits.upstreamTimeoutSeconds + EXTRA_PATIENCE_SECONDS) * SECOND_MS;
    const deadline = elapsedMs() + patienceMs;
    await Promise.all(ports.map((port) => port.close(patienceMs)));
    await gateway?.close(deadline - elapsedMs());
    // The worker outlasts the ports, since a call in flight may be waiting for its top-up.
    await worker.stop();
    await pages?.close();
    await runtime.close();
  };
  const close = (): Promise<void> => (closing ??= shutDown());

  try {
    await options.prepare?.(runtime);
    await checkStripeIdentity(runtime);
    pages = await openPages(runtime, options.pages ?? "built");
    const health = healthRoute(runtime);
    const answerHealth = (response: ServerResponse): void => void health(response, serving);
    const siteOf = (name: SiteName, listener: RequestListener): RequestListener =>
      observeRequests(runtime, name, withHealth(name, answerHealth, listener));
    const sites: Site[] = [{ listener: siteOf("main", routeRequests(runtime, pages.listener)), ...MAIN_SITE_LIMITS }];
    const address = { host: settings.host, keepAliveMs: settings.keepAliveSeconds * SECOND_MS };
    if (gateway && settings.gateway) {
      const { port, url } = settings.gateway;
      const site = { listener: siteOf("gateway", gateway.listener), stallMs: gateway.stallMs };
      if (port === settings.port) sites.unshift({ ...site, takes: hostMatcher(url, settings.url) });
      else ports.push(await listen([site], { ...address, port, setting: "FAREBOX_GATEWAY_PORT" }));
    }
    ports.push(await listen(sites, { ...address, port: settings.port, setting: "PORT" }));
  } catch (error) {
    await close();
    throw error;
  }
  worker.start();
  serving = true;
  return { runtime, worker, gateway, drain, close };
}
