import { afterAll, beforeAll, expect, test } from "vitest";
import { MEMBER } from "@/e2e/support/actors";
import { eventually } from "@/e2e/support/eventually";
import { expected } from "@/e2e/support/http";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import { addMembers, inviteMember, sendSignInLink } from "@/lib/access";
import { refreshBilling, saveCard } from "@/lib/billing";
import { readSettings } from "@/lib/kit/settings";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import { plainPrice } from "@/lib/metering/price-order";
import { submitCall } from "@/lib/metering/submit-call";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { CATALOG } from "./support/catalog";

// The limits that the portal's workflows and the waiting calls meet.

let stripe: StandIn;
let farebox: TestFarebox;

beforeAll(async () => {
  stripe = await startStandIn();
  farebox = await startFarebox({ catalog: CATALOG, env: { ...stripe.env, FAREBOX_UPSTREAM_TIMEOUT_SECONDS: "1" } });
  await farebox.setClock(Date.now());
});

afterAll(async () => {
  await farebox.stop();
  await stripe.close();
});

/** `act` works `limit` times, is then refused until `windowMs` has passed, and works again. */
async function expectRate(limit: number, windowMs: number, act: (n: number) => Promise<unknown>): Promise<void> {
  const start = farebox.runtime.clock.now();
  for (let n = 0; n < limit; n++) await act(n);
  await farebox.setClock(start + windowMs - 1);
  await expect(act(limit)).rejects.toMatchObject({ code: "rate_limited", details: { limit } });
  await farebox.setClock(start + windowMs);
  await act(limit);
}

test("5 sign-in mails an hour for an address, however it is spelt", () =>
  expectRate(5, HOUR_MS, (n) =>
    sendSignInLink(farebox.runtime, n % 2 ? "Owner@Example.com" : "owner@example.com", null),
  ));

test("20 invitations a day", async () => {
  const { id: accountId } = await farebox.customer("small");
  const invitation = { accountId, role: "member" } as const;
  await expectRate(20, DAY_MS, (n) =>
    inviteMember(farebox.runtime, MEMBER, { ...invitation, email: `team${n}@example.com` }),
  );
});

test("10 card attempts an hour", async () => {
  const { id } = await farebox.customer("small");
  await expectRate(10, HOUR_MS, async () => {
    stripe.pay((await saveCard(farebox.runtime, MEMBER, id)).url);
    await refreshBilling(farebox.runtime, id);
  });
});

test("100 members", async () => {
  const { id: accountId } = await farebox.customer("small");
  const add = (...emails: string[]) =>
    farebox.runtime.prisma.$transaction((tx) =>
      addMembers(
        tx,
        accountId,
        emails.map((email) => ({ email })),
      ),
    );
  await add(...Array.from({ length: 100 }, (_, n) => `team${n}@example.com`));
  const full = { code: "limit_reached", details: { limit: 100 } };
  await expect(add("late@example.com")).rejects.toMatchObject(full);
  const invitation = { accountId, role: "member", email: "late@example.com" } as const;
  await expect(inviteMember(farebox.runtime, MEMBER, invitation)).rejects.toMatchObject(full);
});

test("the upstream's time to its first byte, which is 60 s unless set", async () => {
  const { FAREBOX_UPSTREAM_TIMEOUT_SECONDS: _, ...unset } = farebox.env;
  expect(readSettings(unset).limits.upstreamTimeoutSeconds).toBe(60);
  const customer = await farebox.customer("small");
  const answer = await customer.call("GET", "/work", { reply: () => undefined });
  expect(expected(504, answer)).toMatchObject({ error: "upstream_timeout" });
  expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_held: 0 });
});

// Last, since it stops the worker so that the top-up stays pending.
test("1,000 calls waiting for a top-up", async () => {
  const { runtime, worker } = farebox;
  const { id } = await farebox.customer("small", { overrides: { allowance: { api: 0 } } });
  await worker.stop();
  const pools = [{ pool: "api", blockUnits: 2000, thresholdUnits: null, rate: "0.10" }];
  const autoTopUp = { capCents: 20_000, pools, paused: null };
  await runtime.ledger.transact(id, (account) => account.apply({ type: "configure", autoTopUp }));

  const refused: unknown[] = [];
  const calls = Array.from({ length: 1003 }, () =>
    submitCall<"charge">(runtime, { accountId: id }, ({ version: catalogVersion, defaultPool: pool }) => ({
      type: "charge",
      call: { catalogVersion, pool, operation: null, keyId: null, units: 1n },
      cost: plainPrice(pool, 1),
    })).catch((error) => void refused.push(error.details.reason)),
  );
  await eventually(() => refused.length >= 3);
  await runtime.ledger.transact(id, async (account) => {
    const [topUp] = (await account.view()).standing.controls.topUps;
    await account.apply({ type: "grant", kind: "top_up", pool: "api", units: 2000n, reason: "Paid", expiresAt: null });
    await account.apply({ type: "settle_top_up", id: topUp?.id ?? "", paid: true });
  });
  expect((await Promise.all(calls)).filter(Boolean)).toHaveLength(1000);
  expect(refused).toEqual(Array(3).fill("top_up_pending"));
});
