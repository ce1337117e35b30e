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
const IDLE_SWEEP_MS = 50;

export interface Listening {
  /** Takes no more connections, and cuts those that are still busy after `patienceMs`. */
  close(patienceMs: number): Promise<void>;
}

interface Port {
  host: string;
  port: number;
  /** The name of the port's setting, for the error if it is taken. */
  setting: string;
  /** With this, a body may take any time as long as it does not stall. Without, Node gives a request 300 s. */
  stallMs?: number;
}

export async function listen(listener: RequestListener, { host, port, setting, stallMs }: Port): Promise<Listening> {
  let closing = false;
  const uploads = stallMs === undefined ? null : new UploadWatch(stallMs, refuseStalled);
  const serve: RequestListener = (request, response) => {
    if (closing) response.shouldKeepAlive = false;
    request.url = originForm(request.url ?? "/");
    uploads?.add(response);
    listener(request, response);
  };
  const timeouts = { keepAliveTimeout: KEEP_ALIVE_MS, headersTimeout: HEADERS_TIMEOUT_MS };
  const server = createServer(uploads ? { ...timeouts, requestTimeout: 0 } : timeouts, serve)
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
  return {
    async close(patienceMs) {
      closing = true;
      const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
      const cut = setTimeout(() => server.closeAllConnections(), patienceMs);
      await once(server.close(), "close");
      clearInterval(sweep);
      clearTimeout(cut);
      uploads?.close();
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
