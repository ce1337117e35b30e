import type { NextAuthOptions } from "next-auth";
import GitHub from "next-auth/providers/github";
import Google from "next-auth/providers/google";
import type { EmailConfig, Provider } from "next-auth/providers/index";
import { SESSION_DAYS } from "@/lib/access/limits";
import { maySignInHere, sendSignInLink } from "@/lib/access/sign-in-links";
import { newSecret, sha256 } from "@/lib/kit/ids";
import type { OAuthClient } from "@/lib/kit/settings";
import { DAY_MS, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { fareboxAdapter } from "./adapter";
import { admitGoogleUser } from "./admit-google-user";
import { authCookies } from "./cookies";
import { returnPath } from "./return-path";
import { hasVerifiedAddress, verifiedGitHubAddress } from "./verified-address";

/** next-auth would give a provider 3.5 seconds. */
const PROVIDER_TIMEOUT_MS = 15 * SECOND_MS;
const PATIENT = { httpOptions: { timeout: PROVIDER_TIMEOUT_MS } };

// Safe here, since `signIn` lets in only an address that the provider has verified.
const BY_ADDRESS = { allowDangerousEmailAccountLinking: true };

/** `action` is the first part of the path after /api/auth, and `cookie` reads the request's cookies. */
export function authOptions(
  runtime: Runtime,
  action: string | undefined,
  cookie: (name: string) => string | undefined,
  source?: string | null,
): NextAuthOptions {
  const { settings, log } = runtime;
  const cookies = authCookies(settings);
  const [csrf, wanted = ""] = [cookie(cookies.csrfToken.name), cookie(cookies.callbackUrl.name)];
  const browser = csrf ? sha256(csrf) : null;
  return {
    secret: settings.secret,
    adapter: fareboxAdapter(runtime, action === "callback", browser),
    providers: [
      mailProvider(runtime, source),
      ...(settings.github ? [gitHubProvider(settings.github)] : []),
      ...(settings.google ? [Google({ ...settings.google, ...BY_ADDRESS, ...PATIENT })] : []),
    ],
    session: {
      strategy: "database",
      maxAge: (SESSION_DAYS * DAY_MS) / SECOND_MS,
      generateSessionToken: () => newSecret("session"),
    },
    cookies,
    pages: { signIn: "/sign-in", error: "/sign-in", verifyRequest: "/sign-in/sent" },
    callbacks: {
      async signIn({ user, account, profile, email }) {
        // Whoever asks for a link gets the same reply, so that nobody can find out who is on the staff.
        if (email?.verificationRequest) return true;
        const byMail = account?.type === "email";
        if (!byMail && !hasVerifiedAddress(profile)) return false;
        if (!(await maySignInHere(runtime, user.email ?? ""))) return `${settings.url}/sign-in?error=StaffOnly`;
        if (byMail) return true;
        const next = returnPath(wanted.replace(settings.url, ""));
        return account?.provider !== "google" || admitGoogleUser(runtime, profile, { browser, next, source });
      },
      redirect({ url }) {
        const path = url.startsWith(`${settings.url}/`) ? url.slice(settings.url.length) : url;
        return settings.url + (path === "/sign-in" ? path : (returnPath(path) ?? "/"));
      },
    },
    // next-auth's own logger would print whole requests, tokens included.
    logger: {
      error: (code, detail) =>
        log.warn({ code, err: detail instanceof Error ? detail : detail.error }, "sign-in failed"),
      warn: (code) => log.warn({ code }, "sign-in is set up wrongly"),
      debug: () => undefined,
    },
  };
}

/** Written out, since the stock provider brings its own mailer and a link that signs in on GET. */
function mailProvider(runtime: Runtime, source?: string | null): EmailConfig {
  return {
    id: "email",
    type: "email",
    name: "Email",
    server: "",
    from: runtime.settings.mailFrom.address,
    maxAge: 0,
    options: {},
    async sendVerificationRequest({ identifier }) {
      await sendSignInLink(runtime, identifier, null, source);
    },
  };
}

/** A GitHub profile does not say whether its address is verified; only the list of addresses does. */
function gitHubProvider(client: OAuthClient): Provider {
  return GitHub({
    ...client,
    ...BY_ADDRESS,
    ...PATIENT,
    userinfo: {
      url: "https://api.github.com/user",
      async request({ client, tokens }) {
        const token = tokens.access_token ?? "";
        const answer = await fetch(`${client.issuer.metadata.userinfo_endpoint}/emails`, {
          headers: { Authorization: `Bearer ${token}` },
          signal: AbortSignal.timeout(PROVIDER_TIMEOUT_MS),
        });
        // An outage or a rate limit says nothing of whether the address is verified.
        if (!answer.ok) throw new Error(`GitHub answered ${answer.status} for the list of addresses`);
        const email = verifiedGitHubAddress(await answer.json()) ?? undefined;
        return { ...(await client.userinfo(token)), email, email_verified: email !== undefined };
      },
    },
  });
}
