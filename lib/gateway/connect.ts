import { subscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";
import { buildConnector } from "undici";

// Makes undici accept two things that other HTTP clients do: an unasked `100 Continue`, and an answer to half an upload.

/** The most that an answer's status line and headers may take together. */
export const MAX_ANSWER_HEADER_BYTES = 64 * 1024;
const STATUS_AT = "HTTP/1.1 ".length;

/** The sockets whose next bytes are the start of an answer. */
const awaitingAnswer = new WeakSet<Socket>();
subscribe("undici:client:sendHeaders", (message) => awaitingAnswer.add((message as { socket: Socket }).socket));

export function connector(timeout: number): buildConnector.connector {
  const connect = buildConnector({ timeout });
  return (options, callback) =>
    connect(options, (...result) => {
      const [, socket] = result;
      if (socket) {
        readPastContinue(socket);
        readAfterFailedWrite(socket);
      }
      callback(...result);
    });
}

/** undici hangs up on a `100 Continue` and skips every other interim answer, so each 100 is handed to it as a 102. */
function readPastContinue(socket: Socket): void {
  const read = socket.read.bind(socket);
  let begun: Buffer | null = null;
  socket.read = (size?: number): Buffer | null => {
    const fresh: Buffer | null = read(size);
    if (!fresh || !awaitingAnswer.has(socket)) return fresh;
    const bytes = begun ? Buffer.concat([begun, fresh]) : fresh;
    begun = null;
    let start = 0;
    while ((bytes[start + STATUS_AT] ?? 0x31) === 0x31) {
      const end = bytes.indexOf("\r\n\r\n", start);
      if (end < 0 && bytes.length - start > MAX_ANSWER_HEADER_BYTES) break;
      if (end < 0) {
        begun = bytes.subarray(start);
        return start > 0 ? bytes.subarray(0, start) : null;
      }
      if (bytes.toString("latin1", start + STATUS_AT, start + STATUS_AT + 3) === "100")
        bytes.write("102", start + STATUS_AT);
      start = end + 4;
    }
    awaitingAnswer.delete(socket);
    return bytes;
  };
}

/**
 * An API that refuses an upload answers and closes. Node destroys a socket whose write fails, with that answer unread,
 * so the failure is dropped: reading then finds the answer, or the end of the connection.
 */
function readAfterFailedWrite(socket: Socket): void {
  type Done = (error?: NodeJS.ErrnoException | null) => void;
  const forgiving =
    (done: Done): Done =>
    (error) =>
      done(error?.code === "EPIPE" || error?.code === "ECONNRESET" ? null : error);
  const [write, writev] = [socket._write.bind(socket), socket._writev?.bind(socket)];
  socket._write = (chunk, encoding, done) => write(chunk, encoding, forgiving(done));
  socket._writev = writev && ((chunks, done) => writev(chunks, forgiving(done)));
}
