import type { IncomingMessage, ServerResponse } from "node:http";
import { type BufferBudget, BufferShare, hasBody, NO_KEY } from "@/lib/http";

const PUBLIC_FORM_BYTES = 8 * 1024;
const OTHER_FIELDS_BYTES = 1024 * 1024;
const SESSION_COOKIE = /farebox\.session=/;

/**
 * Calls `serve` once a request's whole body is here, so that an upload which stalls takes none of Next's memory. The
 * largest form is the console's catalog, which Windows line endings may double. Next's own limit is fixed when the
 * pages are built, so it cannot follow FAREBOX_MAX_CATALOG_BYTES.
 */
export function receiveForm(
  request: IncomingMessage,
  response: ServerResponse,
  { buffers, catalogBytes }: { buffers: BufferBudget; catalogBytes: number },
  serve: () => void,
): void {
  if (!hasBody(request)) {
    serve();
    return;
  }
  const isPublic = !SESSION_COOKIE.test(request.headers.cookie ?? "") || request.url?.startsWith("/sign-in");
  const limit = isPublic ? PUBLIC_FORM_BYTES : 2 * catalogBytes + OTHER_FIELDS_BYTES;
  // The cookie has not been checked yet, so even a large form could be anyone's.
  const share = new BufferShare(buffers, NO_KEY);
  response.once("close", () => share.giveBack());
  const push = request.push.bind(request);
  const chunks: Buffer[] = [];
  let bytes = 0;
  const refuse = (status: number, message: string): void => {
    chunks.length = 0;
    request.push = push;
    request.resume();
    response.writeHead(status, { "content-type": "text/plain", ...(status === 503 && { "retry-after": "1" }) });
    response.end(message);
  };
  const tooLarge = (): void => refuse(413, `A form can be ${limit} bytes at most.`);
  // Next reads the request itself, so the chunks are held back on their way into it.
  request.push = (chunk: Buffer | null): boolean => {
    bytes += chunk?.length ?? 0;
    if (chunk === null) {
      for (const each of [...chunks.splice(0), null]) push(each);
      serve();
    } else if (bytes > limit) tooLarge();
    // A form as small as a public one takes less memory than its connection, and must get through full buffers.
    else if (bytes > PUBLIC_FORM_BYTES && !share.tryTake(chunk.length))
      refuse(503, "Farebox is overloaded. Try again shortly.");
    else chunks.push(chunk);
    return true;
  };
  if (Number(request.headers["content-length"]) > limit) tooLarge();
  else request.read(0);
}
