import type { IncomingMessage, ServerResponse } from "node:http";

const OTHER_FIELDS_BYTES = 1024 * 1024;

/**
 * Whether a request may go on to the pages. The largest form is the console's catalog, which Windows line endings may
 * double. Next's own limit is fixed when the pages are built, so it cannot follow FAREBOX_MAX_CATALOG_BYTES.
 */
export function limitForm(request: IncomingMessage, response: ServerResponse, catalogBytes: number): boolean {
  const limit = 2 * catalogBytes + OTHER_FIELDS_BYTES;
  if (Number(request.headers["content-length"]) > limit) {
    response.writeHead(413, { "content-type": "text/plain" }).end(`A form can be ${limit} bytes at most.`);
    return false;
  }
  if (request.headers["transfer-encoding"] === undefined) return true;
  const push = request.push.bind(request);
  let bytes = 0;
  request.push = (chunk: Buffer | null): boolean => {
    bytes += chunk?.length ?? 0;
    if (bytes > limit) request.destroy();
    return bytes <= limit && push(chunk);
  };
  return true;
}
