import { FareboxError } from "farebox-sdk";
import { redirect } from "next/navigation";
import type { NextRequest } from "next/server";
import { APP_URL, accountOf, farebox } from "../../lib/farebox";
import { requireUser } from "../../lib/session";

/** The app's own link leads here, and so does FAREBOX_SIGN_IN_URL. A portal link works once, so each visit makes one. */
export async function GET(request: NextRequest): Promise<never> {
  const user = await requireUser();
  const { role, email } = user;
  const page = request.nextUrl.searchParams.get("page");
  const { url } = await farebox()
    .createPortalSession(accountOf(user), { role, email, page, return_url: APP_URL })
    .catch((error: unknown) => {
      // The page may be misspelt, or be one that only an owner can open.
      if (error instanceof FareboxError && error.details.parameter === "page") redirect("/portal");
      throw error;
    });
  redirect(url);
}
