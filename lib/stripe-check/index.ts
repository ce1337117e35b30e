// `farebox stripe check`: walks a subscriber through billing in a real Stripe sandbox.
// It runs the real workflows on a throwaway database, and removes what it made at Stripe.

import { failureOf, reasonOf, stripeApi } from "@/lib/billing/stripe/client";
import { setTestClock } from "@/lib/installation/set-test-clock";
import { SECOND_MS } from "@/lib/kit/time";
import { plansOf } from "./catalog";
import { CheckAccount } from "./check-account";
import { cleanUp, nameOf, SandboxCustomer } from "./sandbox";
import { STEPS } from "./steps";
import { type Stage, Walk } from "./walk";

export { checkCatalog } from "./catalog";

export interface StepResult {
  name: string;
  outcome: "passed" | "failed" | "skipped";
  /** The cause of a failure, or the step's note. */
  detail?: string;
}

/**
 * Walks one subscriber through Farebox's own billing workflows against a Stripe sandbox, and gives whether all passed.
 * The runtime must be a throwaway one, with the test clock on and `checkCatalog(tag)` published.
 */
export async function checkStripe(stage: Stage, report: (result: StepResult) => void): Promise<boolean> {
  let passed = true;
  const attempt = async <T>(name: string, work: () => Promise<T>, note?: string): Promise<T | undefined> => {
    try {
      const result = await work();
      report({ name, outcome: "passed", detail: note });
      return result;
    } catch (error) {
      passed = false;
      const stopped = error instanceof Error && error.name === "AbortError";
      report(stopped ? { name, outcome: "skipped" } : { name, outcome: "failed", detail: causeOf(error) });
    }
  };
  const stripe = stripeApi(stage.runtime);
  // A key that cannot read has made nothing, so there is then nothing to remove.
  if (!(await attempt("Reach the sandbox", async () => stripe.testHelpers.testClocks.list({ limit: 1 })))) return false;
  const walk = await attempt("Make a customer on a test clock", () => beginWalk(stage));
  for (const { name, note, run } of STEPS) {
    passed &&= !stage.signal.aborted;
    if (walk && passed) await attempt(name, () => run(walk), note);
    else report({ name, outcome: "skipped" });
  }
  await stage.drain();
  await attempt("Remove what the check made", () => cleanUp(stripe, stage.tag));
  return passed;
}

async function beginWalk(stage: Stage): Promise<Walk> {
  const { runtime, tag } = stage;
  const [stripe, plans] = [stripeApi(runtime), plansOf(tag)];
  const now = Math.ceil(runtime.clock.now() / SECOND_MS) * SECOND_MS;
  await setTestClock(runtime, now);
  const customer = await SandboxCustomer.create(stripe, tag, now);
  const account = await CheckAccount.open(runtime, { name: nameOf(tag), plan: plans.free, customer: customer.id });
  return new Walk(stage, stripe, plans, customer, account);
}

/** Workflows word an error for customers, and keep Stripe's own words as its cause. */
function causeOf(error: unknown): string {
  const cause = error instanceof Error && failureOf(error.cause) ? error.cause : error;
  return failureOf(cause) ? `Stripe: ${reasonOf(cause)}` : reasonOf(cause);
}
