import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

/** A connection that the app has closed stays open this long at most, for an answer that the app had finished. */
const CLOSE_WAIT_MS = 60_000;

export interface HeldAnswer {
  /** Whether the handler has ended its answer. */
  isFinished(): boolean;
  /** Told when the app, and not the caller, breaks off an answer that is not finished. */
  onBroken(cause: Error): void;
}

/** By socket, since requests can be pipelined. A guard gives true to put the closing off. */
const guards = new WeakMap<Socket, Set<() => boolean>>();

/**
 * Express closes the connection when a handler fails after its answer has begun. Without the middleware a finished
 * answer would have left by then, so the closing is put off until it has.
 */
export function guardConnection(response: ServerResponse, answer: HeldAnswer): void {
  const { socket } = response.req;
  const ofSocket = guardsOf(socket);
  const guard = (cause = new Error("The handler closed the connection.")): boolean => {
    if (!answer.isFinished()) {
      answer.onBroken(cause);
      return false;
    }
    const timer = setTimeout(() => socket.destroy(cause), CLOSE_WAIT_MS).unref();
    response.once("finish", () => socket.destroySoon()).once("close", () => clearTimeout(timer));
    return true;
  };
  ofSocket.add(guard);
  response.prependOnceListener("finish", () => ofSocket.delete(guard));

  const destroy = response.destroy.bind(response);
  response.destroy = (error): ServerResponse =>
    !socket.destroyed && ofSocket.has(guard) && guard(error) ? response : destroy(error);
}

function guardsOf(socket: Socket): Set<() => boolean> {
  const known = guards.get(socket);
  if (known) return known;
  const added = new Set<() => boolean>();
  guards.set(socket, added);
  const destroy = socket.destroy.bind(socket);
  socket.destroy = (error): Socket => {
    // When the caller hangs up, Node closes the socket with an error, or after it has read the socket's end.
    const byApp = !error && !socket.readableEnded && !socket.destroyed;
    const putOff = byApp && [...added].map((guard) => guard()).includes(true);
    return putOff ? socket : destroy(error);
  };
  return added;
}
