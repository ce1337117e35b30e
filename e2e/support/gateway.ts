import { once } from "node:events";
import { type IncomingMessage, type OutgoingHttpHeaders, request } from "node:http";
import { createGateway, type Gateway } from "@/lib/gateway";
import type { Settings } from "@/lib/kit/settings";
import type { Runtime } from "@/lib/runtime";
import { listen } from "@/lib/server/listen";
import { freePort } from "./ports";

export interface ExtraGateway {
  url: string;
  gateway: Gateway;
  close(patienceMs?: number): Promise<void>;
}

/** One more gateway on a running Farebox, with its own upstream or limits. */
export async function openGateway(
  runtime: Runtime,
  {
    upstreamUrl,
    limits,
    otherUpstreams = new Map(),
  }: { upstreamUrl?: string; limits?: Partial<Settings["limits"]> } & Partial<Pick<Settings, "otherUpstreams">>,
): Promise<ExtraGateway> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const settings: Settings = {
    ...runtime.settings,
    gateway: { port, url, upstreamUrl: upstreamUrl ?? runtime.settings.gateway?.upstreamUrl ?? "" },
    otherUpstreams,
    limits: { ...runtime.settings.limits, ...limits },
  };
  const gateway = createGateway({ ...runtime, settings });
  const { listener, stallMs } = gateway;
  const listening = await listen([{ listener, stallMs }], {
    host: "127.0.0.1",
    port,
    setting: "FAREBOX_GATEWAY_PORT",
    keepAliveMs: 65_000,
  });
  return {
    url,
    gateway,
    async close(patienceMs = 0) {
      await listening.close(patienceMs);
      await gateway.close(patienceMs);
    },
  };
}

/** Resolves with the answer's headers, and leaves its body unread. `destroy()` hangs up. */
export async function openAnswer(origin: string, path: string, headers: OutgoingHttpHeaders): Promise<IncomingMessage> {
  const outgoing = request(origin, { path, headers, agent: false }).end();
  const [incoming] = (await once(outgoing, "response")) as [IncomingMessage];
  outgoing.on("error", () => undefined);
  return incoming;
}

/** A promise that the test resolves, to hold an upstream's answer at a known point. */
export function gate(): { opened: Promise<void>; open(): void } {
  let open = (): void => undefined;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
