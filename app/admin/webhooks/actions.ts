"use server";

import { z } from "zod";
import { adminActor } from "@/lib/audit";
import { adminAction } from "@/lib/auth";
import {
  addEndpoint,
  removeEndpoint,
  resendDelivery,
  rollEndpointSecret,
  sendTestEvent,
  updateEndpoint,
} from "@/lib/webhooks";

const one = z.object({ id: z.string() });
const endpoint = z.object({
  url: z.string(),
  events: z.union([z.string().transform((type) => [type]), z.array(z.string())]).default([]),
});

export const addEndpointAction = adminAction(endpoint, async (fields, { runtime, user }) => {
  const { secret } = await addEndpoint(runtime, adminActor(user), { ...fields, enabled: true });
  return { data: { secret } };
});

export const updateEndpointAction = adminAction(
  endpoint.extend({ ...one.shape, enabled: z.stringbool().default(false) }),
  ({ id, ...fields }, { runtime, user }) => updateEndpoint(runtime, adminActor(user), id, fields),
);

export const rollSecretAction = adminAction(one, async ({ id }, { runtime, user }) => ({
  data: await rollEndpointSecret(runtime, adminActor(user), id),
}));

export const removeEndpointAction = adminAction(one, ({ id }, { runtime, user }) =>
  removeEndpoint(runtime, adminActor(user), id),
);

export const sendTestAction = adminAction(one, ({ id }, { runtime, user }) =>
  sendTestEvent(runtime, adminActor(user), id),
);

export const resendAction = adminAction(one, ({ id }, { runtime, user }) =>
  resendDelivery(runtime, adminActor(user), id),
);
