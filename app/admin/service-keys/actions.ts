"use server";

import { z } from "zod";
import { createServiceKey, revokeServiceKey } from "@/lib/access";
import { adminActor } from "@/lib/audit";
import { adminAction } from "@/lib/auth";

export const createServiceKeyAction = adminAction(
  z.object({ name: z.string() }),
  async ({ name }, { runtime, user }) => ({
    data: { secret: (await createServiceKey(runtime, adminActor(user), name)).key },
  }),
);

export const revokeServiceKeyAction = adminAction(z.object({ id: z.string() }), ({ id }, { runtime, user }) =>
  revokeServiceKey(runtime, adminActor(user), id),
);
