import { pipeline, Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";

const OPTIONS = { chunkSize: 64 * 1024 };

/** A body that is read piece by piece. Null is its end. */
export interface ChunkSource {
  next(): Promise<Buffer | null> | Buffer | null;
}

export function brokenAnswer(what: string, cause?: unknown): FareboxError {
  return new FareboxError("upstream_error", `${what} Nothing was charged. Try again shortly.`, {}, { cause });
}

/** The body without its Content-Encoding, or null if that is one that cannot be undone. */
export function decodeBody(source: ChunkSource, contentEncoding = ""): ChunkSource | null {
  const encoding = contentEncoding.trim().toLowerCase();
  if (encoding === "" || encoding === "identity") return source;
  if (!/^((x-)?gzip|deflate|br)$/.test(encoding)) return null;
  const chunks = decode(source, encoding);
  return { next: async () => (await chunks.next()).value ?? null };
}

async function* decode(source: ChunkSource, encoding: string): AsyncGenerator<Buffer, undefined> {
  const first = await source.next();
  if (!first) return;
  try {
    const encoded = Readable.from(chunksFrom(first, source), { objectMode: false });
    // A failure of either stream comes out of the iteration.
    yield* pipeline(encoded, encoding === "br" ? createBrotliDecompress(OPTIONS) : createUnzip(OPTIONS), () => {});
  } catch (error) {
    throw isFareboxError(error) ? error : brokenAnswer(`The API's answer is not valid ${encoding}.`, error);
  }
}

async function* chunksFrom(first: Buffer, source: ChunkSource): AsyncGenerator<Buffer> {
  for (let chunk: Buffer | null = first; chunk; chunk = await source.next()) yield chunk;
}
