import { type NextRequest, NextResponse } from "next/server";
import { REMEMBER_ENDED_MS, spendPortalLink } from "@/lib/access/portal-sessions";
import { endSession } from "@/lib/access/sessions";
import { SECOND_MS } from "@/lib/kit/time";
import { pageRuntime } from "@/lib/runtime";
import { authCookies } from "./cookies";

const FRESH = { "cache-control": "no-store", "x-robots-tag": "noindex" };
const PURPOSE_HEADERS = ["sec-purpose", "purpose", "x-purpose", "x-moz"];

/** A portal link is never mailed, so a GET may use it up. A HEAD, or a browser that only looks ahead, must not. */
export async function openPortalLink(
  request: NextRequest,
  { params }: { params: Promise<{ token: string }> },
): Promise<Response> {
  if (request.method === "HEAD") return new Response(null, { headers: FRESH });
  // A browser throws a refused prefetch away, and asks again when the link is followed.
  if (PURPOSE_HEADERS.some((name) => /prefetch|prerender|preview/i.test(request.headers.get(name) ?? ""))) {
    return new Response("This link works once, so it cannot be fetched ahead.", { status: 403, headers: FRESH });
  }
  const runtime = pageRuntime();
  // Another process may have set the test clock.
  await runtime.catalogs.fresh();
  const session = await spendPortalLink(runtime, (await params).token);
  const path = session?.path ?? "/portal/ended?link=1";
  const response = NextResponse.redirect(runtime.settings.url + path, { status: 303, headers: FRESH });
  if (!session) return response;
  // The session takes the place of any sign-in that the browser had, so nothing of that one can be reached from it.
  const { name, options } = authCookies(runtime.settings).sessionToken;
  const earlier = request.cookies.get(name)?.value;
  if (earlier) await endSession(runtime, earlier);
  // The cookie outlasts the session, so that its holder is told that it has ended and is not asked to sign up.
  response.cookies.set(name, session.cookie, { ...options, maxAge: REMEMBER_ENDED_MS / SECOND_MS });
  return response;
}
