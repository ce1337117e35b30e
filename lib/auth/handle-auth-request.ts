import type { NextRequest } from "next/server";
import NextAuth from "next-auth";
import { ERROR_STATUS, type ErrorCode, isFareboxError } from "@/lib/kit/errors";
import { pageRuntime } from "@/lib/runtime";
import { checkOrigin } from "./actions";
import { authOptions } from "./auth-options";
import { SOURCE_HEADER } from "./request-source";

const MAX_BODY_BYTES = 16 * 1024;

/** next-auth's routes, with the exact Origin on every write and no sign-in by a mailed link's GET. */
export async function handleAuthRequest(
  request: NextRequest,
  context: { params: Promise<{ nextauth: string[] }> },
): Promise<Response> {
  const runtime = pageRuntime();
  const [action, provider] = (await context.params).nextauth;
  // "_log" would let any browser write to the server's log.
  if (action === "_log" || (request.method !== "POST" && action === "callback" && provider === "email")) {
    return refuse("not_found", "There is nothing here. Open the link in your mail, and confirm on that page.");
  }
  if (request.method === "POST") {
    try {
      await checkOrigin();
    } catch (error) {
      if (isFareboxError(error)) return refuse(error.code, error.message);
      throw error;
    }
    // next-auth reads the whole body into memory, and anyone can send one.
    if (request.headers.has("transfer-encoding") || Number(request.headers.get("content-length")) > MAX_BODY_BYTES) {
      return refuse("too_large", `Send at most ${MAX_BODY_BYTES} bytes, with a Content-Length.`);
    }
  }
  await runtime.catalogs.fresh();
  return NextAuth(
    request,
    context,
    authOptions(runtime, action, (name) => request.cookies.get(name)?.value, request.headers.get(SOURCE_HEADER)),
  );
}

function refuse(error: ErrorCode, message: string): Response {
  return Response.json({ error, message }, { status: ERROR_STATUS[error] });
}
