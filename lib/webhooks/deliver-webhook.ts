import { Webhook } from "standardwebhooks";
import { Agent, request } from "undici";
import type { Tx } from "@/lib/kit/database";
import { messageOf } from "@/lib/kit/errors";
import type { Prisma, WebhookDelivery, WebhookEndpoint } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { unseal } from "@/lib/kit/seal";
import { DAY_MS, elapsedMs, HOUR_MS, type Instant, MINUTE_MS, SECOND_MS, wallTime } from "@/lib/kit/time";
import { reportEndpoint } from "./report-endpoint";
import { type Attempt, DELIVER_WEBHOOK } from "./types";

const TIMEOUT_SECONDS = 15;
const KEPT_ATTEMPTS = 30;
/** The wait after each failure. They add up to about three days. */
const WAITS_MS = [
  5 * SECOND_MS,
  ...[1, 5, 30].map((minutes) => minutes * MINUTE_MS),
  ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_MS),
];

/** Each wait is up to this share shorter, so that deliveries which failed together do not return together. */
const JITTER = 0.2;
/** By then the endpoint has failed for about half an hour, which is more than a restart or a deploy. */
const FAILURES_BEFORE_MAIL = 5;
const GONE = 410;

interface Outcome extends Pick<Attempt, "status" | "problem"> {
  /** The wait that the receiver asked for. */
  pauseMs?: number;
}

/** Makes one attempt and logs it. A receiver's failure is not the job's: the next attempt is a job of its own. */
export async function deliverWebhook(kit: Kit, job: { id: string; turn: number }, signal: AbortSignal): Promise<void> {
  const { prisma, clock, outbox } = kit;
  const where = { id: job.id, turn: job.turn, status: "pending" };
  const delivery = await prisma.webhookDelivery.findFirst({ where, include: { endpoint: true } });
  if (!delivery) return;
  const { endpoint, failures } = delivery;
  const turn = job.turn + 1;
  const record = async (
    tx: Tx,
    data: Prisma.WebhookDeliveryUpdateManyMutationInput,
    retryAt: Instant | null,
  ): Promise<void> => {
    const nextAttemptAt = retryAt === null ? null : new Date(retryAt);
    const { count } = await tx.webhookDelivery.updateMany({ where, data: { ...data, turn, nextAttemptAt } });
    if (count > 0 && retryAt !== null)
      await outbox.enqueue(tx, DELIVER_WEBHOOK, { id: job.id, turn, lane: endpoint.id }, retryAt);
  };
  const [at, began] = [clock.now(), elapsedMs()];
  const pausedUntil = endpoint.pausedUntil?.getTime() ?? 0;
  if (endpoint.enabled && pausedUntil > at) return prisma.$transaction((tx) => record(tx, {}, pausedUntil));

  const outcome: Outcome = endpoint.enabled
    ? await post(kit, endpoint, delivery, signal)
    : { status: null, problem: "The endpoint is switched off." };
  clock.check();
  const { status, problem, pauseMs = 0 } = outcome;
  const attempt: Attempt = { at, status, problem, durationMs: Math.round(elapsedMs() - began) };
  const waitMs = problem && endpoint.enabled && status !== GONE ? WAITS_MS[failures] : undefined;
  const retryAt =
    waitMs === undefined ? null : clock.now() + Math.max(pauseMs, Math.round(waitMs * (1 - JITTER * Math.random())));
  const data = {
    status: problem === null ? "delivered" : retryAt === null ? "failed" : "pending",
    failures: failures + (problem === null ? 0 : 1),
    attempts: [attempt, ...(delivery.attempts as Attempt[])].slice(0, KEPT_ATTEMPTS),
  };
  await prisma.$transaction(async (tx) => {
    if (endpoint.enabled) await followOutcome(kit, tx, endpoint, outcome, data.failures);
    await record(tx, data, retryAt);
  });
}

/** What one attempt means for the whole endpoint, unless an admin has given it another address meanwhile. */
async function followOutcome(
  kit: Kit,
  tx: Tx,
  { id, url }: WebhookEndpoint,
  { status, problem, pauseMs }: Outcome,
  failures: number,
): Promise<void> {
  const change = async (only: Prisma.WebhookEndpointWhereInput, data: Partial<WebhookEndpoint>): Promise<boolean> =>
    (await tx.webhookEndpoint.updateMany({ where: { id, url, ...only }, data })).count > 0;
  if (pauseMs) await change({}, { pausedUntil: new Date(kit.clock.now() + pauseMs) });
  if (problem === null) {
    await change({ reportedAt: { not: null } }, { reportedAt: null });
  } else if (status === GONE) {
    if (await change({ enabled: true }, { enabled: false }))
      await reportEndpoint(kit, tx, url, "switched off", problem);
  } else if (failures >= FAILURES_BEFORE_MAIL) {
    const isNews = await change({ reportedAt: null }, { reportedAt: kit.clock.date() });
    if (isNews) await reportEndpoint(kit, tx, url, "failing", problem);
  }
}

async function post(
  kit: Kit,
  { url, secret: sealed, previousSecret, previousSecretUntil }: WebhookEndpoint,
  { eventId, body }: WebhookDelivery,
  stopping: AbortSignal,
): Promise<Outcome> {
  const secret = unseal(kit, "webhook", sealed);
  if (secret === null) {
    return { status: null, problem: "Not sent: its secret was stored under another FAREBOX_SECRET. Roll the secret." };
  }
  const stillSigns = previousSecret !== null && (previousSecretUntil?.getTime() ?? 0) > kit.clock.now();
  const secrets = [secret, stillSigns ? unseal(kit, "webhook", previousSecret) : null].filter((each) => each !== null);
  // The receiver checks this against its own clock, so it is never the test clock's time.
  const sentAt = new Date(wallTime());
  const timeout = AbortSignal.timeout(TIMEOUT_SECONDS * SECOND_MS);
  try {
    // An agent with no interceptor follows no redirect.
    const answer = await request(url, {
      method: "POST",
      body,
      headers: {
        "content-type": "application/json",
        "user-agent": "Farebox",
        "webhook-id": eventId,
        "webhook-timestamp": String(Math.floor(sentAt.getTime() / SECOND_MS)),
        "webhook-signature": secrets.map((each) => new Webhook(each).sign(eventId, sentAt, body)).join(" "),
      },
      signal: AbortSignal.any([stopping, timeout]),
      dispatcher: kit.shared(
        "webhook-agent",
        () => new Agent(),
        (agent) => agent.destroy(),
      ),
    });
    // The status is the whole answer, so a body that never ends holds nothing up.
    answer.body.dump().catch(() => undefined);
    const problem = problemOf(answer.statusCode);
    return { status: answer.statusCode, problem, pauseMs: problem ? pauseOf(answer.headers["retry-after"]) : 0 };
  } catch (error) {
    stopping.throwIfAborted();
    const cause = timeout.aborted ? `it took over ${TIMEOUT_SECONDS} seconds` : messageOf(error).slice(0, 200);
    return { status: null, problem: `No answer: ${cause}.` };
  }
}

/** Retry-After is a number of seconds or a date. Past a day it is more likely a mistake than a wish. */
function pauseOf(header: string | string[] | undefined): number {
  const text = String(header ?? "").trim();
  const ms = /^\d+$/.test(text) ? Number(text) * SECOND_MS : Date.parse(text) - wallTime();
  return ms > 0 ? Math.min(ms, DAY_MS) : 0;
}

function problemOf(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  if (status >= 300 && status < 400) return `Answered ${status}. Redirects are not followed: give the final address.`;
  return status === GONE ? "Answered 410, so the endpoint was switched off." : `Answered ${status}.`;
}
