/** A body that can be looked ahead in, and then read from its start. */
export class BodyReader {
  /** How many bytes have been read ahead. */
  bytes = 0;
  /** Whether those are all that is left. */
  ended: boolean;
  /** Set if the body broke off. `cancelled` says that its reader gave up, and not its writer. */
  failure: { cause: unknown; cancelled?: true } | null = null;
  /** Called whenever a chunk arrives. */
  onChunk: (() => void) | undefined;
  private readonly reader: ReadableStreamDefaultReader<Uint8Array | string> | undefined;
  private readonly chunks: Uint8Array[] = [];
  private pending: Promise<void> | null = null;

  constructor(stream: ReadableStream<Uint8Array> | null) {
    this.reader = stream?.getReader();
    this.ended = stream === null;
  }

  /** Reads ahead to the end, or until more than `maxBytes` have come. */
  async fill(maxBytes: number, stopped?: () => boolean): Promise<void> {
    while (!this.ended && !this.failure && this.bytes <= maxBytes && !stopped?.()) await this.readMore();
  }

  /** As `fill`, but it does not wait for what has not been written yet. */
  async peek(maxBytes: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    let late = false;
    await new Promise((resolve) => {
      timer = setTimeout(resolve, 0);
      void this.fill(maxBytes, () => late).then(resolve);
    });
    late = true;
    clearTimeout(timer);
  }

  /** What has been read ahead. */
  ahead(): Buffer<ArrayBuffer> {
    return Buffer.concat(this.chunks);
  }

  /** Null at the end, and after a failure. */
  async next(): Promise<Uint8Array | null> {
    await this.fill(0);
    const chunk = this.chunks.shift() ?? null;
    this.bytes -= chunk?.length ?? 0;
    return chunk;
  }

  cancel(cause: unknown = new Error("The body was not read to its end.")): void {
    if (this.ended) return;
    this.failure ??= { cause, cancelled: true };
    // Not awaited: on a cloned request it settles only when the other copy is cancelled too.
    this.reader?.cancel().catch(() => {});
  }

  private readMore(): Promise<void> {
    this.pending ??= this.read().finally(() => {
      this.pending = null;
    });
    return this.pending;
  }

  private async read(): Promise<void> {
    try {
      const { value } = (await this.reader?.read()) ?? {};
      if (value === undefined) {
        this.ended = !this.failure;
        return;
      }
      // Node's servers accept a stream of strings, so handlers write them.
      const chunk = typeof value === "string" ? Buffer.from(value) : value;
      if (chunk.length > 0) this.chunks.push(chunk);
      this.bytes += chunk.length;
      this.onChunk?.();
    } catch (cause) {
      this.failure ??= { cause };
    }
  }
}
