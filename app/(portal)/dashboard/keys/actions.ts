"use server";

import { z } from "zod";
import { checkedNumber } from "@/components/portal/billing/typed-amounts";
import { chosenOperations, OPERATIONS_FIELDS } from "@/components/portal/keys/key-operations";
import { EXPIRY_DAYS, OVERLAP_HOURS } from "@/components/portal/keys/key-row";
import { memberAction } from "@/lib/auth";
import { createKey, type KeyFields, revokeKey, rollKey, updateKey } from "@/lib/keys";
import { DAY_MS, HOUR_MS, type Instant, SECOND_MS } from "@/lib/kit/time";

const ID = z.object({ id: z.string() });
const FIELDS = OPERATIONS_FIELDS.extend({
  name: z.string(),
  budget: z.string().trim().optional(),
  expires: z.enum(["keep", "never", ...EXPIRY_DAYS]),
});

function keyFields({ name, budget, expires, ...access }: z.output<typeof FIELDS>, now: Instant): KeyFields {
  return {
    name,
    operations: chosenOperations(access),
    budget: budget ? checkedNumber("budget", budget) : null,
    expiresAt: expires === "keep" ? undefined : expires === "never" ? null : now + Number(expires) * DAY_MS,
  };
}

export const createKeyAction = memberAction("member", FIELDS, async (input, { runtime, accountId, actor }) => {
  const made = await runtime.ledger.transact(accountId, (account) =>
    createKey(account, actor, keyFields(input, account.now)),
  );
  return { data: { key: made.secret } };
});

export const updateKeyAction = memberAction(
  "member",
  FIELDS.and(ID),
  async (input, { runtime, accountId, actor }, ifChanged) => {
    await runtime.ledger.transact(accountId, (account) => {
      const { name, budget, expiresAt, operations } = keyFields(input, account.now);
      const accessChanged = ifChanged("access", true) ?? ifChanged("operations", true);
      return updateKey(account, actor, input.id, {
        name: ifChanged("name", name),
        budget: ifChanged("budget", budget),
        expiresAt: ifChanged("expires", expiresAt),
        operations: accessChanged ? operations : undefined,
      });
    });
  },
);

export const rollKeyAction = memberAction(
  "member",
  ID.extend({ overlap_hours: z.enum(OVERLAP_HOURS) }),
  async ({ id, overlap_hours }, { runtime, accountId, actor }) => {
    const seconds = (Number(overlap_hours) * HOUR_MS) / SECOND_MS;
    const made = await runtime.ledger.transact(accountId, (account) => rollKey(account, actor, id, seconds));
    return { data: { key: made.secret } };
  },
);

export const revokeKeyAction = memberAction("member", ID, async ({ id }, { runtime, accountId, actor }) => {
  await runtime.ledger.transact(accountId, (account) => revokeKey(account, actor, id));
});
