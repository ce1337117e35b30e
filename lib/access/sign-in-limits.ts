import type { Tx } from "@/lib/kit/database";
import { FareboxError, overloaded } from "@/lib/kit/errors";
import type { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";
import { Turns } from "@/lib/kit/turns";
import { SIGN_IN_MAILS_PER_HOUR, SIGN_IN_MAILS_PER_SOURCE_HOUR } from "./limits";
import { lockSignIns } from "./locks";

/** What a sign-in mail is counted by, beside the installation. */
export interface SignInAsker {
  mailbox: string;
  source: string | null;
}

/** Runs `send` in a transaction if no limit is reached. Requests take turns, so a flood of them uses one connection. */
export function withinSignInLimits(kit: Kit, asker: SignInAsker, send: (tx: Tx) => Promise<void>): Promise<void> {
  const turns = kit.shared(
    "sign-in-turns",
    () => new Turns({ waitMs: 8 * SECOND_MS, maxWaiting: 1000, refusal: overloaded }),
  );
  return turns.take("", () =>
    kit.prisma.$transaction(async (tx) => {
      await lockSignIns(tx);
      await checkLimits(kit, tx, asker);
      await send(tx);
    }),
  );
}

async function checkLimits({ clock, settings }: Kit, tx: Tx, { mailbox, source }: SignInAsker): Promise<void> {
  const check = async (
    where: Prisma.SignInLinkWhereInput,
    spanMs: number,
    limit: number,
    message: string,
  ): Promise<void> => {
    const sent = await tx.signInLink.count({ where: { ...where, createdAt: { gt: new Date(clock.now() - spanMs) } } });
    if (sent >= limit) throw new FareboxError("rate_limited", message, { limit });
  };
  const toMailbox = `This address has been sent ${SIGN_IN_MAILS_PER_HOUR} links in the last hour. Use the newest, or try again later.`;
  const fromSource = "Too many sign-in links have been asked for from your network in the last hour. Try again later.";
  await check({ mailbox }, HOUR_MS, SIGN_IN_MAILS_PER_HOUR, toMailbox);
  if (source) await check({ source }, HOUR_MS, SIGN_IN_MAILS_PER_SOURCE_HOUR, fromSource);
  await check({}, MINUTE_MS, settings.limits.signInsPerMinute, "Many people are signing in. Try again in a minute.");
}
