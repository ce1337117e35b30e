import type { Adapter, AdapterUser } from "next-auth/adapters";
import { checkedAddress } from "@/lib/access/address";
import { MAX_NAME_LENGTH } from "@/lib/access/limits";
import { endSession, findSession } from "@/lib/access/sessions";
import { spendSignInLink } from "@/lib/access/sign-in-links";
import { ensureUser, findUser, type UserRecord } from "@/lib/access/users";
import { signInUser } from "@/lib/accounts";
import { notFound } from "@/lib/kit/errors";
import { MINUTE_MS, wallTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";

/** next-auth's storage. A user is their verified address, so no token is kept from GitHub or Google. */
export function fareboxAdapter(runtime: Runtime, isSigningIn: boolean, browser: string | null): Adapter {
  const { prisma } = runtime;

  async function load(where: { id: string } | { email: string }): Promise<AdapterUser | null> {
    const user = await findUser(prisma, where);
    return user && adapterUser(user);
  }

  async function known(id: string): Promise<AdapterUser> {
    const user = await load({ id });
    if (!user) throw notFound("user");
    return user;
  }

  return {
    async createUser({ email, name }: Omit<AdapterUser, "id">) {
      return adapterUser(await ensureUser(prisma, checkedAddress(email), name?.slice(0, MAX_NAME_LENGTH)));
    },
    getUser: (id) => load({ id }),
    getUserByEmail: (email) => load({ email: checkedAddress(email) }),
    getUserByAccount: () => null,
    linkAccount: async () => undefined,
    // Called only to mark an address as verified, which every sign-in does.
    updateUser: ({ id }) => known(id),
    async createSession({ sessionToken, userId }) {
      return { sessionToken, userId, expires: await signInUser(runtime, await known(userId), sessionToken) };
    },
    async getSessionAndUser(sessionToken) {
      // Given a session, next-auth would link the provider to its user, whoever the provider says has signed in.
      if (isSigningIn) return endSession(runtime, sessionToken).then(() => null);
      const found = await findSession(runtime, sessionToken);
      if (!found) return null;
      return {
        user: adapterUser(found.user),
        session: { sessionToken, userId: found.user.id, expires: found.expiresAt },
      };
    },
    // A session has a fixed end.
    updateSession: () => null,
    deleteSession: (sessionToken) => endSession(runtime, sessionToken),
    // `sendSignInLink` stores its own token, in the same commit as the mail.
    createVerificationToken: () => null,
    async useVerificationToken({ token }) {
      const identifier = await spendSignInLink(runtime, token, browser);
      // The link's age has been checked on Farebox's clock; next-auth checks this one on the machine's.
      return identifier ? { identifier, token, expires: new Date(wallTime() + MINUTE_MS) } : null;
    },
  };
}

function adapterUser({ id, email, name }: UserRecord): AdapterUser {
  return { id, email, name, emailVerified: null };
}
