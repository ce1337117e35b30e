import type { IncomingMessage, ServerResponse } from "node:http";
import { elapsedMs } from "@/lib/kit/time";

/**
 * Lets a request's body take up to `uploadMs` while its bytes keep arriving. One that has stalled for a whole `stallMs`,
 * or is still arriving that long after its answer, is handed to `giveUp` within as long again.
 */
export class UploadWatch {
  /** Each with the bytes that its connection had read at the last look. */
  private readonly uploads = new Map<ServerResponse, { seen: number; deadline: number }>();
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly limits: { stallMs: number; uploadMs?: number },
    private readonly giveUp: (request: IncomingMessage) => void,
  ) {
    this.timer = setInterval(() => this.look(), limits.stallMs).unref();
  }

  add(response: ServerResponse): void {
    const { req: request } = response;
    if (request.headers["content-length"] === undefined && request.headers["transfer-encoding"] === undefined) return;
    this.uploads.set(response, { seen: -1, deadline: elapsedMs() + (this.limits.uploadMs ?? Infinity) });
    request.once("close", () => this.uploads.delete(response));
  }

  close(): void {
    clearInterval(this.timer);
  }

  private look(): void {
    for (const [response, { seen, deadline }] of this.uploads) {
      const { req: request } = response;
      const progress = response.writableEnded ? 0 : request.socket.bytesRead;
      // Bytes that wait to be read are the upstream's delay, which has a timeout of its own.
      const waitsOnUs = !response.writableEnded && request.readableLength > 0;
      if (request.complete || request.socket.destroyed) this.uploads.delete(response);
      else if ((progress === seen && !waitsOnUs) || elapsedMs() > deadline) this.giveUp(request);
      else this.uploads.set(response, { seen: progress, deadline });
    }
  }
}
