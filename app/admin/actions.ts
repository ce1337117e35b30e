"use server";

import { z } from "zod";
import { refreshOverview } from "@/lib/admin/reports/overview";
import { prepareTestCall } from "@/lib/admin/reports/test-call";
import { adminAction } from "@/lib/auth";

export const refreshOverviewAction = adminAction(z.object({}), async (_, { runtime }) => {
  await refreshOverview(runtime);
});

export const prepareCallAction = adminAction(z.object({}), async (_, { runtime, actor }) => ({
  data: await prepareTestCall(runtime, actor),
}));
