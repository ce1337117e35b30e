import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { root } from "../support/root";
import type { Ran } from "../support/run-command";

let stripe: StandIn;
let folder: string;

beforeEach(async () => {
  stripe = await startStandIn({ delivery: "held" });
  folder = mkdtempSync(join(tmpdir(), "stripe-check-"));
});

afterEach(async () => {
  const left = readdirSync(folder);
  await stripe.close();
  rmSync(folder, { recursive: true });
  expect(left).toEqual([]);
});

/** The folder is both the working and the temporary one, so whatever the command leaves on disk is seen. */
function check(more = {}) {
  const { STRIPE_SECRET_KEY, STRIPE_API_URL } = stripe.env;
  const env = { PATH: process.env.PATH, TMPDIR: folder, STRIPE_SECRET_KEY, STRIPE_API_URL, ...more };
  let interrupt = () => {};
  const ended = new Promise<Ran>((resolve) => {
    const args = [join(root, "dist", "cli.js"), "stripe", "check"];
    const child = execFile(process.execPath, args, { cwd: folder, env }, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
    interrupt = () => void child.kill("SIGINT");
  });
  return { ended, interrupt };
}

function leftAtStripe() {
  const { clocks, customers, subscriptions, products, prices, sessions } = stripe.records;
  return [
    ...Object.values(clocks),
    ...Object.values(customers).filter(({ deleted }) => !deleted),
    ...Object.values(subscriptions).filter(({ status }) => status !== "canceled"),
    ...Object.values(sessions).filter(({ status }) => status === "open"),
    ...[...Object.values(products), ...Object.values(prices)].filter(({ archived }) => !archived),
  ].map(({ id }) => id);
}

it("passes every step, and leaves the seller's data and settings alone", async () => {
  stripe.seedPrice({ id: "price_of_the_seller", amount: 900 });
  const { customer } = stripe.seedSubscriber({ price: "price_of_the_seller" });
  const before = leftAtStripe();
  const seller = {
    DATABASE_URL: "not an address",
    FAREBOX_DATA_DIR: join(folder, "data"),
    FAREBOX_CATALOG: "none.yaml",
  };
  const { code, stdout, stderr } = await check(seller).ended;
  expect(stdout).not.toMatch(/^(failed|skipped)/m);
  expect(stdout).toContain("the subscription is made by API");
  expect([code, stderr, stdout.match(/^passed/gm)?.length]).toEqual([0, "", 19]);
  const paid = Object.values(stripe.records.intents).filter(
    (one) => one.customer !== customer && one.status === "succeeded",
  );
  expect(paid.map(({ amount }) => amount)).toEqual([1000, 1000, 2000, 500, 3000, 3000, 30_000]);
  expect(leftAtStripe()).toEqual(before);
});

it("names the step and the amounts when Stripe charges what Farebox does not expect, and still cleans up", async () => {
  stripe.intercept((call) => {
    const [subscription] = Object.values(stripe.records.subscriptions);
    if (subscription && call.endsWith("/advance")) stripe.addPendingItem(subscription.customer, { amount: 250 });
    return undefined;
  });
  const { code, stdout, stderr } = await check().ended;
  expect(stdout).toMatch(
    /^failed +Renew\n +Charged at Stripe: expected \$10\.00, but found \$12\.50\.\nskipped +Upgrade$/m,
  );
  expect([code, stderr, leftAtStripe()]).toEqual([1, "The check failed.\n", []]);
});

it("gives Stripe's own words for a refusal, and says what it could not remove", async () => {
  stripe.denyPermission("customers", "write");
  stripe.denyPermission("products");
  const { code, stdout } = await check().ended;
  expect(stdout).toMatch(/^failed +Make a customer.*\n +Stripe: .*rak_customer_write/m);
  expect(stdout).toMatch(/^failed +Remove what.*\n.*rak_product_read.*named "Farebox check \w{8}"/m);
  expect([code, leftAtStripe()]).toEqual([1, []]);
});

it("cleans up after Ctrl-C, also while the test clock is advancing", async () => {
  const { ended, interrupt } = check();
  stripe.intercept((call) => void (call.endsWith("/advance") && interrupt()));
  const { code, stdout, stderr } = await ended;
  expect(stdout).toMatch(/^skipped +Upgrade$.*^passed +Remove what the check made$/ms);
  expect([code, stderr, leftAtStripe()]).toEqual([1, expect.stringContaining("stopped before its end"), []]);
});

it.each(["sk_live_stand_in", "rk_live_1", ""])("refuses the key '%s' before any request", async (key) => {
  const live = await startStandIn({ live: true, delivery: "held" });
  const { code, stdout, stderr } = await check({ STRIPE_SECRET_KEY: key, STRIPE_API_URL: live.url }).ended;
  await live.close();
  expect([code, stdout, live.calls]).toEqual([1, "", []]);
  expect(stderr).toContain("Nothing was sent to Stripe");
});
