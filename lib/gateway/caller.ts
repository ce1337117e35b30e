import type { ServerResponse } from "node:http";
import { NO_BYTES } from "@/lib/http";
import type { HeaderRecord } from "@/lib/metering/requests/request";

/** A smaller write fits the socket's buffer, so it needs no watching. */
const SMALL_BYTES = 16 * 1024;

/** The connection to whoever made the call. Writing to a caller who has hung up does nothing. */
export class Caller {
  constructor(
    private readonly response: ServerResponse,
    /** A caller who reads nothing for this long is hung up on, which frees their buffer and their hold. */
    private readonly patienceMs: number,
  ) {}

  get gone(): boolean {
    // A response that waits its turn on a pipelined connection is not told when that closes.
    return this.response.destroyed || this.response.req.socket.destroyed;
  }

  get answered(): boolean {
    return this.response.headersSent;
  }

  /** Calls `listener` when the caller hangs up, or at once if they have. Gives the function that stops listening. */
  onGone(listener: () => void): () => void {
    const { socket } = this.response.req;
    if (this.gone) listener();
    else socket.once("close", listener);
    return () => socket.off("close", listener);
  }

  /** Resolves once a large body has left memory. */
  sendWhole(status: number, headers: HeaderRecord, body: Buffer | null): Promise<void> | undefined {
    this.response.writeHead(status, headers).end(body ?? undefined);
    return body && body.length > SMALL_BYTES && !this.response.writableFinished ? this.until("finish") : undefined;
  }

  begin(status: number, headers: HeaderRecord): void {
    // `flushHeaders` would encode bytes beyond ASCII a second time.
    this.response.writeHead(status, headers).write(NO_BYTES);
  }

  /** Resolves when the caller is ready for more. */
  write(chunk: Buffer): Promise<void> | undefined {
    return this.gone || this.response.write(chunk) ? undefined : this.until("drain");
  }

  end(): void {
    this.response.end();
  }

  /** Sends what was written and then hangs up, which is how HTTP says that an answer is incomplete. */
  cutOff(): void {
    const { socket } = this.response.req;
    socket.setTimeout(this.patienceMs);
    socket.destroySoon();
  }

  private until(event: "drain" | "finish"): Promise<void> {
    const { response } = this;
    const { socket } = response.req;
    if (this.gone) return Promise.resolve();
    return new Promise((resolve) => {
      const done = (): void => {
        socket.off("close", done);
        response.off(event, done);
        // After "finish" the timeout is the server's own, for keep-alive.
        if (event === "drain") socket.setTimeout(0);
        resolve();
      };
      // The server closes a socket that times out.
      socket.setTimeout(this.patienceMs).on("close", done);
      response.on(event, done);
    });
  }
}
