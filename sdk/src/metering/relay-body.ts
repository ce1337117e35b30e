import type { BodyReader } from "./body-reader.js";

/** An answer that nobody has read from for this long is taken to have been dropped. */
const STALL_MS = 5 * 60_000;

export interface Relay {
  hungUp: AbortSignal;
  /** The answer's Content-Length, after which its caller does not wait for the stream to close. */
  length?: number;
  /** Sees every chunk before the caller does. It must not throw. */
  onChunk?(chunk: Uint8Array): Promise<void> | void;
  /** Changes what the caller is sent. `finish` gives what it has kept back. */
  filter?: { add(chunk: Uint8Array): Uint8Array; finish(): Uint8Array } | undefined;
  /** Told how many bytes the caller is about to be sent. */
  onSend?(bytes: number): void;
  /** With this, the body is read on after the caller has gone. */
  onGone?(): void;
  /** Runs before the caller sees the end, so that its next call finds this one over. It must not throw. */
  onEnd(): Promise<void>;
}

/** The body as a stream that is read no faster than the caller takes it. */
export function relayBody(body: BodyReader, relay: Relay): ReadableStream<Uint8Array> {
  let output!: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller): void {
      output = controller;
    },
  });
  const writer = writable.getWriter();
  let gone = false;
  const leave = (): void => {
    if (gone) return;
    gone = true;
    if (relay.onGone) relay.onGone();
    else body.cancel();
  };
  // Frameworks neither read nor cancel the answer to a caller who has already hung up.
  const stop = (): void => output.terminate();
  writer.closed.catch(leave);

  async function send(chunk: Uint8Array): Promise<void> {
    if (gone || chunk.length === 0) return;
    const stall = setTimeout(() => output.error(new Error("The answer is not being read.")), STALL_MS).unref();
    await writer.write(chunk).catch(leave);
    clearTimeout(stall);
  }

  async function pump(): Promise<void> {
    let sent = 0;
    let last: Uint8Array | null = null;
    const pass = async (chunk: Uint8Array): Promise<void> => {
      sent += chunk.length;
      if (!gone) relay.onSend?.(chunk.length);
      if (sent === relay.length) last = chunk;
      else if (!last) await send(chunk);
    };
    for (let chunk = await body.next(); chunk; chunk = await body.next()) {
      await relay.onChunk?.(chunk);
      await pass(relay.filter?.add(chunk) ?? chunk);
    }
    if (relay.filter) await pass(relay.filter.finish());
    await relay.onEnd();
    if (last) await send(last);
    relay.hungUp.removeEventListener("abort", stop);
    if (gone) return;
    if (body.failure) output.error(body.failure.cause);
    else await writer.close().catch(() => {});
  }

  if (relay.hungUp.aborted) stop();
  else relay.hungUp.addEventListener("abort", stop);
  void pump();
  return readable;
}
