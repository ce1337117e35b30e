import { randomBytes } from "node:crypto";
import { type Actor, type Change, recordAudit } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import type { WebhookEndpoint } from "@/lib/kit/generated/client";
import { isId, newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { seal } from "@/lib/kit/seal";
import { DAY_MS } from "@/lib/kit/time";
import { queueDelivery } from "./queue-deliveries";
import { WEBHOOK_EVENTS } from "./types";

const MAX_ENDPOINTS = 20;
const MAX_URL_CHARACTERS = 2000;

export type Endpoint = Omit<WebhookEndpoint, "secret" | "previousSecret">;

export interface EndpointFields {
  url: string;
  events: readonly string[];
  enabled: boolean;
}

export function listEndpoints({ prisma }: Kit): Promise<Endpoint[]> {
  return prisma.webhookEndpoint.findMany({
    omit: { secret: true, previousSecret: true },
    orderBy: { position: "asc" },
  });
}

export async function addEndpoint(
  kit: Kit,
  actor: Actor,
  fields: EndpointFields,
): Promise<{ id: string; secret: string }> {
  const { secret, sealed } = newSigningSecret(kit);
  const data = { id: newId("whe"), secret: sealed, createdAt: kit.clock.date(), ...checked(fields) };
  await kit.prisma.$transaction(async (tx) => {
    if ((await tx.webhookEndpoint.count()) >= MAX_ENDPOINTS) {
      throw new FareboxError("limit_reached", `There are ${MAX_ENDPOINTS} endpoints already. Remove one first.`);
    }
    await tx.webhookEndpoint.createMany({ data });
    await recordAudit(tx, actor, kit.clock.now(), described("webhook.endpoint_added", "Added", data));
  });
  return { id: data.id, secret };
}

/** Fields that are left out stay as they are. Deliveries that are still pending go to the new address. */
export function updateEndpoint(kit: Kit, actor: Actor, id: string, fields: Partial<EndpointFields>): Promise<void> {
  return changeEndpoint(kit, actor, id, async (tx, before) => {
    const { url = before.url, events = before.events, enabled = before.enabled } = fields;
    const endpoint = await tx.webhookEndpoint.update({
      where: { id },
      data: { ...checked({ url, events, enabled }), pausedUntil: null, reportedAt: null },
    });
    return described("webhook.endpoint_changed", "Changed", endpoint);
  });
}

/** The old secret signs too for a day, so that the receiver can be given the new one without refusing a delivery. */
export async function rollEndpointSecret(kit: Kit, actor: Actor, id: string): Promise<{ secret: string }> {
  const { secret, sealed } = newSigningSecret(kit);
  await changeEndpoint(kit, actor, id, async (tx, { secret: previousSecret }) => {
    const data = { secret: sealed, previousSecret, previousSecretUntil: new Date(kit.clock.now() + DAY_MS) };
    return described(
      "webhook.secret_rolled",
      "Rolled the secret of",
      await tx.webhookEndpoint.update({ where: { id }, data }),
    );
  });
  return { secret };
}

/** Its deliveries go with it. */
export function removeEndpoint(kit: Kit, actor: Actor, id: string): Promise<void> {
  return changeEndpoint(kit, actor, id, async (tx) =>
    described("webhook.endpoint_removed", "Removed", await tx.webhookEndpoint.delete({ where: { id } })),
  );
}

export function sendTestEvent(kit: Kit, actor: Actor, id: string): Promise<void> {
  return changeEndpoint(kit, actor, id, async (tx, endpoint) => {
    const message = { id: newId("evt"), type: "webhook.test", at: kit.clock.now(), accountId: null, data: {} };
    await tx.webhookEndpoint.updateMany({ where: { id }, data: { pausedUntil: null } });
    await queueDelivery(kit, tx, id, message);
    return described("webhook.test_sent", "Sent a test event to", endpoint);
  });
}

async function changeEndpoint(
  { prisma, clock }: Kit,
  actor: Actor,
  id: string,
  change: (tx: Tx, endpoint: WebhookEndpoint) => Promise<Change>,
): Promise<void> {
  await prisma.$transaction(async (tx) => {
    const endpoint = isId("whe", id) ? await tx.webhookEndpoint.findUnique({ where: { id } }) : null;
    if (!endpoint) throw notFound("webhook endpoint");
    await recordAudit(tx, actor, clock.now(), await change(tx, endpoint));
  });
}

/** Only the origin is logged, since some receivers put a token in the path. */
function described(action: Change["action"], verb: string, endpoint: EndpointFields & { id: string }): Change {
  const { id, url, events, enabled } = endpoint;
  return { action, summary: `${verb} the webhook endpoint at ${new URL(url).origin}`, data: { id, events, enabled } };
}

function newSigningSecret(kit: Kit): { secret: string; sealed: string } {
  const secret = `whsec_${randomBytes(32).toString("base64")}`;
  return { secret, sealed: seal(kit, "webhook", secret) };
}

function checked({ url: given, events, enabled }: EndpointFields): { url: string; events: string[]; enabled: boolean } {
  const url = URL.canParse(given.trim()) ? new URL(given.trim()) : null;
  if (!url || !["http:", "https:"].includes(url.protocol) || url.href.length > MAX_URL_CHARACTERS) {
    throw invalidRequest("url", "Give a whole address, such as https://api.example.com/farebox.");
  }
  if (url.username || url.password) {
    throw invalidRequest("url", "Leave the user and password out. The receiver checks the signature instead.");
  }
  const types = Object.keys(WEBHOOK_EVENTS);
  const chosen = types.filter((type) => events.includes(type));
  if (chosen.length === 0 || events.some((type) => !types.includes(type))) {
    throw invalidRequest("events", "Choose at least one of the events.");
  }
  url.hash = "";
  return { url: url.href, events: chosen, enabled };
}
