import Stripe from "stripe";
import { MOVE_ACCOUNTS } from "@/lib/admin/catalog/move-accounts";
import { storeEvent } from "@/lib/billing/events/inbox";
import { PROBE_TASK } from "@/lib/billing/stripe/permissions";
import { ALL_JOBS, BILLING_JOBS } from "@/lib/jobs";
import { isFareboxError } from "@/lib/kit/errors";
import { readSettings } from "@/lib/kit/settings";
import { HOUR_MS, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { assemble } from "@/lib/stripe-stand-in/assemble";
import { receive } from "@/lib/stripe-stand-in/front";
import { Records } from "@/lib/stripe-stand-in/records";
import { catalogSource } from "../price-list";
import type { Open } from "../subject";
import { fareboxSide, reportOf } from "./farebox-side";
import { memoryRevenue } from "./memory-revenue";
import { ACCOUNT_ID, memoryRuntime } from "./memory-runtime";
import type { Table } from "./memory-tables";
import { stripeSide } from "./stripe-side";

const HANDLERS = [...BILLING_JOBS.handlers, ...ALL_JOBS.handlers.filter(({ kind }) => kind === MOVE_ACCOUNTS.name)];
// The look at the key's permissions decides nothing about money, and would be a third of all calls.
const TASKS = BILLING_JOBS.tasks.filter(({ name }) => name !== PROBE_TASK);
const { signal } = new AbortController();

const newStandIn = (billingMode?: "flexible" | "classic") =>
  assemble(new Records(), "http://stand-in.invalid", { billingMode });
let current = newStandIn();
const { STRIPE_SECRET_KEY, STRIPE_WEBHOOK_SECRET } = current.standIn.env;
const settings = readSettings({
  STRIPE_SECRET_KEY,
  STRIPE_WEBHOOK_SECRET,
  FAREBOX_SECRET: "a-secret-for-the-tests-and-for-nothing-else",
});

/** Hands the SDK's requests straight to the stand-in. A Response for each would be a tenth of a story's time. */
const httpClient: Stripe.HttpClient = {
  getClientName: () => "simulation",
  async makeRequest(_host, _port, address, method, headers, body) {
    const [path = "", query] = address.split("?");
    const form = new URLSearchParams(method === "POST" ? body : query);
    const call = { method, path, form, idempotencyKey: headers["Idempotency-Key"]?.toString() };
    const answer = await receive(current.front, call, String(headers.Authorization));
    if (!answer) throw new Error("The connection was dropped");
    return {
      ...{ getStatusCode: () => answer.status, getHeaders: () => ({}), getRawResponse: () => ({}), toStream() {} },
      toJSON: async () => JSON.parse(JSON.stringify(answer.body)),
    };
  },
};
const client = new Stripe(STRIPE_SECRET_KEY, { httpClient, telemetry: false }).v1;

/** The same workflows, jobs, ledger core, SDK and stand-in, with no database and no socket. One story at a time. */
export const openInMemory: Open = async ({ edition, start, billingMode }) => {
  let now = start;
  current = newStandIn(billingMode);
  const { standIn } = current;
  standIn.events.delivery = "held";
  standIn.setClock(now);
  const { runtime, ledger, jobs } = memoryRuntime(settings, catalogSource(edition), () => now);
  runtime.shared("stripe", () => client);
  const revenue = memoryRevenue(runtime, ledger);
  const ranAt = new Map<string, number>();
  return {
    ...fareboxSide(runtime, ACCOUNT_ID),
    stripe: stripeSide(standIn, (event) => storeEvent(runtime, event)),
    setTime(time) {
      now = time;
      standIn.setClock(now);
    },
    async work() {
      if (ledger.isDue) await ledger.read(ACCOUNT_ID);
      for (const { name, everySeconds, run } of TASKS) {
        if (now < (ranAt.get(name) ?? 0) + everySeconds * SECOND_MS) continue;
        ranAt.set(name, now);
        await run(runtime, signal).catch(unlessFromStripe);
      }
      await runJobs(runtime, jobs);
    },
    revenue: async (month) => reportOf(await revenue(month)),
    stop: async () => {},
  };
};

function unlessFromStripe(error: unknown): void {
  if (!isFareboxError(error) && !(error instanceof Stripe.errors.StripeError)) throw error;
}

/** As the worker does, a job that fails is tried again after a wait that doubles up to an hour. */
async function runJobs(runtime: Runtime, jobs: Table): Promise<void> {
  const due = () => jobs.findFirst({ where: { runAt: { lte: runtime.clock.date() } } });
  for (let job = await due(); job; job = await due()) {
    const [where, attempt] = [{ id: job.id }, Number(job.attempts) + 1];
    const handler = HANDLERS.find(({ kind }) => kind === job.kind);
    const last = attempt >= (handler?.maxAttempts ?? 0);
    try {
      await handler?.run(runtime, job.payload, { attempt, last, signal });
      await jobs.deleteMany({ where });
    } catch (error) {
      unlessFromStripe(error);
      const runAt = new Date(runtime.clock.now() + Math.min(SECOND_MS * 2 ** (attempt - 1), HOUR_MS));
      await (last ? jobs.deleteMany({ where }) : jobs.update({ where, data: { attempts: attempt, runAt } }));
    }
  }
}
