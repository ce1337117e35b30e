import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import { adminActor } from "@/lib/audit";
import { addEndpoint, rollEndpointSecret } from "@/lib/webhooks";
import { eventually } from "../support/eventually";
import { root } from "../support/root";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { webhookReceiver } from "../support/webhook-receiver";
import { startLink } from "./support/link";

// Each block of the manual's page is saved under the name in its first line, and run as it stands.
const folder = mkdtempSync(join(tmpdir(), "farebox-python-"));
const link = await startLink();
let farebox: TestFarebox;

beforeAll(async () => {
  const manual = readFileSync(join(root, "docs/python.md"), "utf8");
  for (const [, code, name] of manual.matchAll(/^```python\n(# (\w+\.py)\n.*?)^```/gms))
    writeFileSync(join(folder, name), code);
  farebox = await startFarebox();
  link.target = farebox.url;
});
beforeEach(() => link.mend());
afterAll(async () => {
  link.close();
  rmSync(folder, { recursive: true });
  await farebox.verify().finally(farebox.stop);
});

/** Gives what the program prints. With `-S`, it can import nothing but the standard library and the recipes. */
async function python(program: string, input = "") {
  const env = { PATH: process.env.PATH, FAREBOX_URL: link.url, FAREBOX_SERVICE_KEY: SERVICE_KEY };
  return (await execa("python3", ["-S", "-c", program], { cwd: folder, env, extendEnv: false, input })).stdout;
}

const charging = (id) => `from charge import *\nprint(charge_for_valuation("${id}", "job-of-${id}"))`;

it.each(["drop", "lose-reply", 502] as const)(
  "charges once after %s, and once for a job that runs twice",
  async (fault) => {
    const customer = await farebox.customer("standard", { external_id: `${fault}` });
    link.fail(/charges/, fault, 1);
    const printed = [await python(charging(fault)), await python(charging(fault))];
    const { credits_used: used } = await customer.usage();
    expect(used).toBeGreaterThan(0);
    expect([printed, link.seen.length]).toEqual([[`${used}`, `${used}`], 3]);
  },
);

it("does not retry a refusal, and gives the key of a request that got no answer", async () => {
  const customer = await farebox.customer("standard", { external_id: "empty" });
  await customer.charge(1000);
  expect([await python(charging("empty")), link.seen.length]).toEqual(["None", 1]);
  await expect(python(charging("nobody"))).rejects.toThrow("Refused: No account has this external id");
  link.fail(/charges/, 503);
  const impatient = `import time\ntime.sleep = lambda seconds: None\n${charging("empty")}`;
  await expect(python(impatient)).rejects.toThrow(
    "Unreachable: No answer from Farebox for the idempotency key charge-job-of-empty",
  );
  expect(link.seen).toHaveLength(6);
});

it("holds and captures once though replies are lost, and releases when the work fails", async () => {
  const { key, usage } = await farebox.customer("standard");
  const searching = (work) => `from hold import *\nprint(search_crimes("${key}", lambda: ${work})[1])`;
  let sent = 0;
  link.fault = () => (sent++ % 2 === 0 ? "lose-reply" : undefined);
  expect([await python(searching("range(11)")), sent]).toEqual(["13", 4]);
  link.mend();
  await expect(python(searching("1 / 0"))).rejects.toThrow("ZeroDivisionError");
  expect(await usage()).toMatchObject({ credits_used: 13, credits_held: 0 });
});

it("accepts a real webhook under either secret, and refuses one that is altered, old or unsigned", async () => {
  const receiver = await webhookReceiver();
  await receiver.start();
  onTestFinished(receiver.stop);
  const admin = adminActor({ email: "admin@example.com" });
  const first = await addEndpoint(farebox.runtime, admin, {
    url: receiver.url,
    events: ["account.closed"],
    enabled: true,
  });
  const { secret } = await rollEndpointSecret(farebox.runtime, admin, first.id);
  const { id } = await farebox.customer("free", { name: "Łódź Maps" });
  await farebox.seller("POST", `/accounts/${id}/close`);
  await eventually(() => receiver.received.length > 0);
  const [{ body, headers }] = receiver.received;
  const earlier = new Date(Date.now() - 400_000);
  const old = {
    ...headers,
    "webhook-timestamp": `${Math.floor(earlier.getTime() / 1000)}`,
    "webhook-signature": new Webhook(secret).sign(headers["webhook-id"], earlier, body),
  };
  const cases = [
    [body, headers, secret],
    [body, headers, first.secret],
    [body, headers, "whsec_b3RoZXI="],
    [body.replace("Maps", "Mops"), headers, secret],
    [body, old, secret],
    [body, {}, secret],
  ];
  const program = `import sys
from webhook import *
for body, headers, secret in json.load(sys.stdin.buffer):
    try: print(verify(body.encode(), headers, secret)["type"])
    except ValueError: print("refused")`;
  const verdicts = (await python(program, JSON.stringify(cases))).split("\n");
  expect(verdicts).toEqual(["account.closed", "account.closed", ...Array(4).fill("refused")]);
});
