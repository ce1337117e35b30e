import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { join } from "node:path";
import { setPageHeaders } from "@/lib/auth/page-headers";
import { SOURCE_HEADER, sourceFinder } from "@/lib/auth/request-source";
import { bufferBudgetOf } from "@/lib/http";
import { exportSettings } from "@/lib/kit/environment";
import { StartError } from "@/lib/kit/errors";
import { type Runtime, shareRuntime } from "@/lib/runtime";
import { receiveForm } from "./limit-forms";
import { trackPageContexts, withPageContexts } from "./page-contexts";

/** "live" compiles pages as they are edited. "off" is for a process that only meters. */
export type PagesMode = "built" | "live" | "off";

export interface Pages {
  listener: RequestListener;
  close(): Promise<void>;
}

const NO_PAGES: Pages = {
  listener(_request, response) {
    response.writeHead(404, { "content-type": "application/json" });
    response.end(JSON.stringify({ error: "not_found", message: "This Farebox process serves the APIs and no pages." }));
  },
  close: async () => undefined,
};

export async function openPages(runtime: Runtime, mode: PagesMode): Promise<Pages> {
  if (mode === "off") return NO_PAGES;
  const { root, url, host, port, brand } = runtime.settings;
  const dev = mode === "live";
  if (!dev && !existsSync(join(root, ".next", "BUILD_ID"))) {
    throw new StartError("The pages have not been built. Run `npm run build`.");
  }
  shareRuntime(runtime);
  exportSettings({
    NODE_ENV: dev ? "development" : "production",
    NEXT_TELEMETRY_DISABLED: "1",
    NEXTAUTH_URL: url,
    // After an action that redirects, Next fetches the new page from itself, by default at the request's Host.
    __NEXT_PRIVATE_ORIGIN: ownOrigin(host, port),
  });
  // Live pages compile in the background, so they are never idle for certain.
  if (!dev) trackPageContexts();
  const { default: next } = await import("next");
  // Next takes every request with an Upgrade header from the server that it is given, or else from ours, and answers
  // none. Java's HttpClient sends one with ordinary calls. Only live pages need it, for their WebSocket.
  const httpServer = dev ? undefined : createServer();
  const app = next({ dev, dir: root, hostname: host, port, quiet: true, httpServer });
  await app.prepare();
  const handle = app.getRequestHandler();
  const forms = { buffers: bufferBudgetOf(runtime), catalogBytes: runtime.settings.limits.catalogBytes };
  const sourceOf = sourceFinder(runtime.settings.trustedProxies);
  const serve: RequestListener = (request, response) => {
    request.headers[SOURCE_HEADER] = sourceOf(request);
    request.url = withReadablePath(request.url ?? "/");
    setPageHeaders(request, response, { url, logoUrl: brand.logo });
    if (dev) response.removeHeader("Content-Security-Policy");
    const answer = (): Promise<void> =>
      handle(request, response).catch((err: unknown) => {
        runtime.log.error({ err }, "a page failed");
        response.destroy();
      });
    void withPageContexts(() => Promise.allSettled([response.closed || once(response, "close"), answer()]));
  };
  return {
    listener: (request, response) => receiveForm(request, response, forms, () => serve(request, response)),
    close: () => app.close(),
  };
}

/** Next answers 500 to an id that it cannot decode, as in a link cut short. Taken literally, it is a 404. */
function withReadablePath(url: string): string {
  const [path = ""] = url.split("?", 1);
  try {
    decodeURIComponent(path);
    return url;
  } catch {
    return path.replaceAll("%", "%25") + url.slice(path.length);
  }
}

function ownOrigin(host: string, port: number): string {
  const name = host === "0.0.0.0" ? "127.0.0.1" : host === "::" ? "::1" : host;
  return `http://${name.includes(":") ? `[${name}]` : name}:${port}`;
}
