"use server";

import { z } from "zod";
import { refreshOverview } from "@/lib/admin/reports/overview";
import { prepareTestCall } from "@/lib/admin/reports/test-call";
import { staffAction } from "@/lib/auth";

export const refreshOverviewAction = staffAction("see_reports", z.object({}), async (_, { runtime }) => {
  await refreshOverview(runtime);
});

export const prepareCallAction = staffAction("manage_system", z.object({}), async (_, { runtime, actor }) => ({
  data: await prepareTestCall(runtime, actor),
}));
