"use server";

import { z } from "zod";
import { createServiceKey, revokeServiceKey, SCOPES } from "@/lib/access";
import { staffAction } from "@/lib/auth";

export const createServiceKeyAction = staffAction(
  "manage_staff",
  z
    .object({ name: z.string(), scopes: z.preprocess((ticked) => [ticked ?? []].flat(), z.array(z.enum(SCOPES))) })
    .refine(({ scopes }) => scopes.length > 0, "Tick at least one scope."),
  async (wanted, { runtime, actor }) => ({
    data: { secret: (await createServiceKey(runtime, actor, wanted)).key },
  }),
);

export const revokeServiceKeyAction = staffAction(
  "manage_staff",
  z.object({ id: z.string() }),
  ({ id }, { runtime, actor }) => revokeServiceKey(runtime, actor, id),
);
