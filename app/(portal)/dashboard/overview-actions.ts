"use server";

import { z } from "zod";
import { dismissAlert } from "@/lib/alerts";
import { memberAction } from "@/lib/auth";
import { createKey } from "@/lib/keys";

export const dismissAlertAction = memberAction("member", z.object({ id: z.string() }), ({ id }, member) =>
  dismissAlert(member.runtime, member.accountId, id, member.role),
);

export const createFirstKeyAction = memberAction(
  "member",
  z.object({}),
  async (_input, { runtime, accountId, actor }) => {
    const { secret } = await runtime.ledger.transact(accountId, (account) =>
      createKey(account, actor, { name: "First key" }),
    );
    return { data: { key: secret ?? "" } };
  },
);
