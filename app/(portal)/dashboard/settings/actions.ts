"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { MAX_NAME_LENGTH, updateProfile } from "@/lib/access";
import { withAccount } from "@/lib/access/account-links";
import { closeAccount, renameAccount } from "@/lib/accounts";
import { saveAlertSettings } from "@/lib/alerts";
import { memberAction, userAction } from "@/lib/auth";
import { invalidRequest } from "@/lib/kit/errors";
import { SPIKE_RESPONSES } from "@/lib/ledger/types";

const NAME = z.object({ name: z.string() });
const LIST = z
  .string()
  .optional()
  .transform((text = "") =>
    text
      .replaceAll(/\s+%/g, "%")
      .split(/[\s,;]+/)
      .filter(Boolean),
  );

export const saveProfileAction = userAction(
  z.object({ name: z.string().trim().max(MAX_NAME_LENGTH).optional(), time_zone: z.string() }),
  async ({ name, time_zone }, { runtime, user }, ifChanged) => {
    await updateProfile(runtime, user.id, {
      name: ifChanged("name", name || null),
      timeZone: ifChanged("time_zone", time_zone),
    });
    return { message: "Your profile is saved." };
  },
);

export const renameAccountAction = memberAction(
  "owner",
  NAME,
  async (input, { runtime, accountId, actor }, ifChanged) => {
    const name = ifChanged("name", input.name);
    if (name !== undefined)
      await runtime.ledger.transact(accountId, (account) => renameAccount(account, actor, { name }));
    return { message: "The name is saved." };
  },
);

export const saveAlertsAction = memberAction(
  "owner",
  z.object({ thresholds: LIST, addresses: LIST, on_spike: z.enum(SPIKE_RESPONSES).optional() }),
  async (input, { runtime, accountId, actor }, ifChanged) => {
    const thresholds = input.thresholds.map((text) => (/^\d+%?$/.test(text) ? Number.parseInt(text, 10) : Number.NaN));
    await saveAlertSettings(runtime, actor, accountId, {
      thresholds: ifChanged("thresholds", thresholds),
      addresses: ifChanged("addresses", input.addresses),
      onSpike: ifChanged("on_spike", input.on_spike),
    });
    return { message: "Your alerts are saved." };
  },
);

export const closeAccountAction = memberAction("owner", NAME, async ({ name }, context) => {
  const { runtime, accountId, accountName } = context;
  // A page shows a run of spaces as one, so that is how it gets typed.
  const asShown = (text: string): string => text.normalize().replace(/\s+/g, " ").trim();
  if (asShown(name) !== asShown(accountName))
    throw invalidRequest("name", "Type the account's name exactly as it is shown.");
  await runtime.ledger.transact(accountId, (account) => closeAccount(account, context.actor));
  const other = context.memberships.find((membership) => membership.accountId !== accountId);
  redirect(
    other ? withAccount("/dashboard", other.accountId) : (context.portalSession?.returnUrl ?? "/sign-in?closed=1"),
  );
});
