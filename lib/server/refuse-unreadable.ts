import { type IncomingMessage, maxHeaderSize, type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { ERROR_STATUS, FareboxError, invalidRequest } from "@/lib/kit/errors";

/** Node keeps the answer that is under way on its socket, and has no public name for it. */
type ServerSocket = Duplex & { _httpMessage?: ServerResponse | null };

/** Gives a request that Node cannot parse a coded error, where Node's own has no body. The connection then ends. */
export function refuseUnreadable(error: NodeJS.ErrnoException, socket: ServerSocket): void {
  if (socket.writable && !socket._httpMessage?.headersSent) {
    const { code, message, details } = refusalOf(error);
    const status = error.code === "ERR_HTTP_REQUEST_TIMEOUT" ? 408 : ERROR_STATUS[code];
    const body = JSON.stringify({ error: code, message, ...details });
    const head = [
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
      "connection: close",
      "cache-control: no-store",
      "content-type: application/json; charset=utf-8",
      `content-length: ${Buffer.byteLength(body)}`,
    ];
    socket.write(`${head.join("\r\n")}\r\n\r\n${body}`);
  }
  socket.destroy();
}

export function refuseStalled({ socket }: IncomingMessage): void {
  const answered = !(socket as ServerSocket)._httpMessage;
  if (answered) socket.destroy();
  else refuseUnreadable(Object.assign(new Error("The body stalled"), { code: "ERR_HTTP_REQUEST_TIMEOUT" }), socket);
}

function refusalOf({ code }: NodeJS.ErrnoException): FareboxError {
  switch (code) {
    case "HPE_HEADER_OVERFLOW": {
      const message = `The URL and headers are larger than ${maxHeaderSize} bytes together. Send less in one call.`;
      return new FareboxError("too_large", message, { limit: maxHeaderSize });
    }
    case "ERR_HTTP_REQUEST_TIMEOUT":
      return invalidRequest("request", "The request took too long to arrive. Send it again.");
    default:
      return invalidRequest("request", "The request is not valid HTTP/1.1. Check its headers, and escape its URL.");
  }
}
