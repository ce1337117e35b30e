"use server";

import { z } from "zod";
import { staffAction } from "@/lib/auth";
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

export const addEndpointAction = staffAction("manage_system", endpoint, async (fields, { runtime, actor }) => {
  const { secret } = await addEndpoint(runtime, actor, { ...fields, enabled: true });
  return { data: { secret } };
});

export const updateEndpointAction = staffAction(
  "manage_system",
  endpoint.extend({ ...one.shape, enabled: z.stringbool().default(false) }),
  ({ id, url, events, enabled }, { runtime, actor }, ifChanged) =>
    updateEndpoint(runtime, actor, id, {
      url: ifChanged("url", url),
      events: ifChanged("events", events),
      enabled: ifChanged("enabled", enabled),
    }),
);

export const rollSecretAction = staffAction("manage_system", one, async ({ id }, { runtime, actor }) => ({
  data: await rollEndpointSecret(runtime, actor, id),
}));

export const removeEndpointAction = staffAction("manage_system", one, ({ id }, { runtime, actor }) =>
  removeEndpoint(runtime, actor, id),
);

export const sendTestAction = staffAction("manage_system", one, ({ id }, { runtime, actor }) =>
  sendTestEvent(runtime, actor, id),
);

export const resendAction = staffAction("manage_system", one, ({ id }, { runtime, actor }) =>
  resendDelivery(runtime, actor, id),
);
