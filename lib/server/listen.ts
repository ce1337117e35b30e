import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from "node:http";
import { messageOf, StartError } from "@/lib/kit/errors";
import { originForm } from "@/lib/metering/requests/request";
import { refuseStalled, refuseUnreadable } from "./refuse-unreadable";
import { UploadWatch } from "./watch-uploads";

/** Longer than the 60 s after which common load balancers drop an idle connection, so that they close first. */
const KEEP_ALIVE_MS = 65_000;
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

interface Port {
  host: string;
  port: number;
  /** The name of the port's setting, for the error if it is taken. */
  setting: string;
  /** How long a request's body may stall. */
  stallMs: number;
  /** How long a whole request may take to arrive, in milliseconds. By default it may take any time. */
  requestTimeout?: number;
}

export async function listen(
  listener: RequestListener,
  { host, port, setting, stallMs, requestTimeout = 0 }: Port,
): Promise<Listening> {
  let closing = false;
  const uploads = new UploadWatch(stallMs, refuseStalled);
  const serve: RequestListener = (request, response) => {
    if (closing) response.shouldKeepAlive = false;
    request.url = originForm(request.url ?? "/");
    uploads.add(response);
    listener(request, response);
  };
  const timeouts = { keepAliveTimeout: KEEP_ALIVE_MS, headersTimeout: HEADERS_TIMEOUT_MS, requestTimeout };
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
      uploads.close();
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
