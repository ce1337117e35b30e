import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { forgetSandbox } from "@/lib/billing";
import { BILLING_JOBS } from "@/lib/jobs";
import { Worker } from "@/lib/jobs/worker";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { readSettings } from "@/lib/kit/settings";
import { openRuntime } from "@/lib/server/open-runtime";
import { checkCatalog, checkStripe, type StepResult } from "@/lib/stripe-check";
import { Failure } from "./failure";
import { readSome } from "./settings";

export async function runStripeCheck(environment: Environment): Promise<void> {
  const sandbox = sandboxSettings(environment);
  const signal = stopSignal();
  const folder = mkdtempSync(join(tmpdir(), "farebox-check-"));
  try {
    const passed = await checkIn(folder, sandbox, signal);
    if (!passed) throw new Failure(signal.aborted ? "The check was stopped before its end." : "The check failed.");
    console.log("Every step passed.");
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** No other setting is taken, so the check cannot reach the seller's database, mail server or catalog. */
function sandboxSettings(environment: Environment): Environment {
  const { STRIPE_SECRET_KEY, STRIPE_API_URL } = readSome(environment, "STRIPE_SECRET_KEY", "STRIPE_API_URL");
  if (/^[sr]k_test_/.test(STRIPE_SECRET_KEY ?? "")) return { STRIPE_SECRET_KEY, STRIPE_API_URL };
  const problem = STRIPE_SECRET_KEY ? "is not a sandbox's key, and the check makes payments" : "is not set";
  throw new Failure(
    `STRIPE_SECRET_KEY ${problem}. Nothing was sent to Stripe. Run \`STRIPE_SECRET_KEY=sk_test_… farebox stripe check\`.`,
  );
}

/** A repeated signal changes nothing, since npm passes on the one that its whole process group has already been sent. */
function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  stopping.signal.onabort = () => console.error("Stopping, once what the check made has been removed.");
  for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => stopping.abort());
  return stopping.signal;
}

async function checkIn(folder: string, sandbox: Environment, signal: AbortSignal): Promise<boolean> {
  const tag = randomBytes(4).toString("hex");
  const catalog = join(folder, "catalog.yaml");
  writeFileSync(catalog, checkCatalog(tag));
  const runtime = await openRuntime(
    readSettings({
      ...sandbox,
      // Payments are off without a signing secret, though the check receives no event.
      STRIPE_WEBHOOK_SECRET: "whsec_unused",
      FAREBOX_DATA_DIR: folder,
      FAREBOX_CATALOG: catalog,
      FAREBOX_TEST_CLOCK: "1",
      FAREBOX_LOG_LEVEL: "silent",
    }),
  );
  // The periodic tasks are left out, since they would read the events of everything else in the sandbox.
  const worker = new Worker(runtime, { handlers: BILLING_JOBS.handlers, tasks: [] });
  worker.start();
  try {
    return await checkStripe({ runtime, tag, signal, drain: () => worker.drain() }, print);
  } finally {
    await worker.stop();
    await runtime.close();
  }
}

function print({ name, outcome, detail }: StepResult): void {
  console.log(`${outcome.padEnd(9)}${name}`);
  if (detail) console.log(`${"".padEnd(9)}${detail}`);
}

export async function clearSandbox(environment: Environment): Promise<void> {
  const runtime = await openRuntime(readSettings(environment));
  try {
    const accounts = formatCount(await forgetSandbox(runtime), "account");
    console.log(`Cleared what the sandbox sold to ${accounts}. Farebox can now start with another Stripe key.`);
  } finally {
    await runtime.close();
  }
}
