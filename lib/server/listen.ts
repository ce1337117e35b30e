import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from "node:http";
import { messageOf, StartError } from "@/lib/kit/errors";
import { originForm } from "@/lib/metering/requests/request";
import { refuseStalled, refuseUnreadable } from "./refuse-unreadable";
import { UploadWatch } from "./watch-uploads";

const HEADERS_TIMEOUT_MS = 60_000;
const BACKLOG = 4096;
/** A client that is about to reuse a connection gets this long to do so, and is then told that it closes. */
const LAST_KEEP_ALIVE_MS = 1000;

export interface Listening {
  /** Serves on, but each answer now ends its connection, so that no client is left with one that is about to close. */
  drain(): void;
  /** Takes no more connections, and cuts those that are still busy after `patienceMs`. */
  close(patienceMs: number): Promise<void>;
}

/** The gateway, or the main site. */
export interface Site {
  listener: RequestListener;
  /** How long a request's body may stall. */
  stallMs: number;
  /** How long a whole body may take to arrive. By default it may take any time. */
  uploadMs?: number;
  /** Picks the site's requests on a port that it shares. */
  takes?(request: IncomingMessage): boolean;
}

interface Port {
  host: string;
  port: number;
  /** The name of the port's setting, for the error if it is taken. */
  setting: string;
  keepAliveMs: number;
}

/** A request goes to the first of `sites` that takes it. */
export async function listen(sites: readonly Site[], { host, port, setting, keepAliveMs }: Port): Promise<Listening> {
  let closing = false;
  const watched = sites.map((site) => ({ ...site, uploads: new UploadWatch(site, refuseStalled) }));
  const serve: RequestListener = (request, response) => {
    if (closing) response.shouldKeepAlive = false;
    request.url = originForm(request.url ?? "/");
    const site = watched.find(({ takes }) => takes?.(request) ?? true);
    site?.uploads.add(response);
    site?.listener(request, response);
  };
  const timeouts = { keepAliveTimeout: keepAliveMs, headersTimeout: HEADERS_TIMEOUT_MS, requestTimeout: 0 };
  const server = createServer(timeouts, serve)
    .on("checkContinue", (request, response) => {
      continueWhenRead(request, response);
      serve(request, response);
    })
    .on("clientError", refuseUnreadable);
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  } catch (error) {
    const taken = error instanceof Error && "code" in error && error.code === "EADDRINUSE";
    if (taken)
      throw new StartError(`${setting} is ${port}, which another program is using. Stop it, or choose another.`);
    throw new StartError(`Farebox cannot listen on HOST ${host} and ${setting} ${port}: ${messageOf(error)}`);
  }
  const drain = (): void => {
    closing = true;
    server.keepAliveTimeout = LAST_KEEP_ALIVE_MS;
  };
  return {
    drain,
    async close(patienceMs) {
      drain();
      const cut = setTimeout(() => server.closeAllConnections(), patienceMs);
      await once(server.close(), "close");
      clearTimeout(cut);
      for (const { uploads } of watched) uploads.close();
    },
  };
}

/** A caller who sent `Expect: 100-continue` is asked for the body only once it is wanted, so a refusal comes first. */
function continueWhenRead(request: IncomingMessage, response: ServerResponse): void {
  const read = request._read;
  request._read = (size): void => {
    request._read = read;
    if (!response.headersSent) response.writeContinue();
    request._read(size);
  };
}
