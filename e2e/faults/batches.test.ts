import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { createDatabase } from "../support/postgres";
import { startFarebox } from "../support/start-farebox";
import { CATALOG } from "./support/catalog";
import { linkTo } from "./support/database-link";

test("batches whose commits are cut off, and that are sent again, charge each item once", async (context) => {
  const link = await linkTo(await createDatabase(process.env.TEST_POSTGRES_URL as string));
  const farebox = await startFarebox({
    catalog: CATALOG,
    env: { DATABASE_URL: link.url, FAREBOX_LOG_LEVEL: "silent" },
  });
  context.onTestFinished(() => farebox.stop().finally(link.close));
  const customers = [await farebox.customer("large"), await farebox.customer("large")];
  const post = (charges) => farebox.seller("POST", "/charges/batch", { charges });

  const sent = [];
  for (const how of ["reply", "statement", "late statement", "panic"] as const) {
    // With the accounts cached, the next thing sent for them is the commit itself.
    for (const customer of customers) await expect.poll(async () => (await customer.charge(0)).status).toBe(201);
    const { doubts } = farebox.runtime.ledger.stats;
    const charges = Array.from({ length: 60 }, (_, n) => ({
      id: randomUUID(),
      account: customers[n % 2].id,
      credits: 1,
    }));
    link.cut(how);
    const answer = post(charges);
    await eventually(() => farebox.runtime.ledger.stats.doubts > doubts);
    link.cut(null);
    sent.push({ charges, first: (await answer).json.results ?? [] });
  }

  for (const { charges, first } of sent) {
    await expect.poll(async () => (await post(charges)).json.results?.every(({ status }) => status === 201)).toBe(true);
    const { results } = expected(200, await post(charges));
    for (const [place, result] of first.entries()) {
      if (result.status === 201) expect(results[place]).toEqual({ ...result, replayed: true });
    }
  }
  for (const customer of customers) expect((await customer.usage()).credits_used).toBe(120);
  await farebox.verify();
});
