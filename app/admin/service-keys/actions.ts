"use server";

import { z } from "zod";
import { createServiceKey, revokeServiceKey } from "@/lib/access";
import { adminAction } from "@/lib/auth";

export const createServiceKeyAction = adminAction(
  z.object({ name: z.string() }),
  async ({ name }, { runtime, actor }) => ({
    data: { secret: (await createServiceKey(runtime, actor, name)).key },
  }),
);

export const revokeServiceKeyAction = adminAction(z.object({ id: z.string() }), ({ id }, { runtime, actor }) =>
  revokeServiceKey(runtime, actor, id),
);
