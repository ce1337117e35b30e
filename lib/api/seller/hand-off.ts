import { z } from "zod";
import {
  createPortalLink,
  endPortalSessions,
  makeUsageToken,
  PORTAL_LINK_MINUTES,
  PORTAL_SESSION_HOURS,
  ROLES,
} from "@/lib/access";
import { PORTAL_PAGES } from "@/lib/access/portal-pages";
import { isoTime, SECOND_MS } from "@/lib/kit/time";
import { requireOpen } from "@/lib/ledger/core/checks";
import { optional, orDigits, returnUrl, text, timestamp } from "../fields";
import { remember, sellerRoute } from "../route";

const TOKEN_SECONDS = 3600;
const MOST_TOKEN_SECONDS = 86_400;

// Both answers are secrets, which an Idempotency-Key would have stored. Asking twice does no harm.
const common = { method: "POST", tag: "Hand-off", status: 201, errors: ["conflict"], idempotent: false } as const;

const createPortalSession = sellerRoute({
  ...common,
  name: "createPortalSession",
  path: "/accounts/{id}/portal-sessions",
  scope: {
    among: ["accounts", "billing"],
    words: "the scope `billing` for an owner, and `accounts` for a member",
    of: ({ role }) => [role === "owner" ? "billing" : "accounts"],
  },
  summary: "Open the portal for someone who is signed in to your app",
  description:
    `Redirect the browser to \`url\`, which works once, for ${PORTAL_LINK_MINUTES} minutes. Its session lasts ` +
    `${PORTAL_SESSION_HOURS} hours, and opens this one account in this role.`,
  body: z.strictObject({
    role: z.enum(ROLES).describe("A member sees usage and manages keys. An owner also manages billing and members."),
    email: optional(text.describe("The session's changes are audited under it. It makes nobody a member.")),
    page: optional(z.string().describe(`The first page: ${Object.keys(PORTAL_PAGES).join(", ")}.`)),
    return_url: optional(returnUrl.describe("The portal shows a way back to it. It must be https: or loopback.")),
  }),
  answer: z
    .object({ url: z.string(), expires_at: timestamp.describe("The end of the link.") })
    .meta({ id: "PortalSession" }),
  handle: ({ runtime, caller, id, body }) =>
    runtime.ledger.transact(id, async (locked) => {
      const link = await createPortalLink(runtime, locked, caller, { ...body, returnUrl: body.return_url });
      return { url: link.url, expires_at: isoTime(link.expiresAt) };
    }),
});

const endSessions = sellerRoute({
  name: "endPortalSessions",
  method: "POST",
  path: "/accounts/{id}/portal-sessions/end",
  scope: "accounts",
  tag: common.tag,
  summary: "End portal sessions",
  description: "For when someone signs out of your app, or leaves the team. Links that are still unused end too.",
  body: z.strictObject({
    email: optional(text.describe("Only those that were made with this `email`. Without it, all of the account's.")),
  }),
  status: 200,
  answer: z.object({ ended: z.int().describe("The number of sessions and links.") }).meta({ id: "EndedSessions" }),
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      const ended = await endPortalSessions(locked, request.caller, request.body.email);
      return remember(request, locked.tx, { ended });
    }),
});

const createUsageToken = sellerRoute({
  ...common,
  name: "createUsageToken",
  path: "/accounts/{id}/usage-tokens",
  scope: "accounts",
  summary: "Make a token with which a page reads an account's usage",
  description:
    "As `Authorization: Bearer` it opens `/v2/usage` and the routes under it, from any origin, and nothing else.",
  body: z.strictObject({
    ttl_seconds: optional(orDigits(z.int().min(1).max(MOST_TOKEN_SECONDS)).describe(`${TOKEN_SECONDS} unless given.`)),
  }),
  answer: z.object({ token: z.string(), expires_at: timestamp }).meta({ id: "UsageToken" }),
  async handle({ runtime, id, body: { ttl_seconds: seconds = TOKEN_SECONDS } }) {
    const { standing } = await runtime.ledger.read(id);
    requireOpen(standing);
    const expiresAt = runtime.clock.now() + seconds * SECOND_MS;
    return { token: makeUsageToken(runtime, id, expiresAt), expires_at: isoTime(expiresAt) };
  },
});

export const handOffRoutes = [createPortalSession, endSessions, createUsageToken];
