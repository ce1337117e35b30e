import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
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
  for (const how of ["reply", "statement", "late statement", "reply"] as const) {
    link.cut(how, 3);
    for (let count = 0; count < 3; count++) {
      const charges = Array.from({ length: 20 }, (_, n) => ({
        id: randomUUID(),
        account: customers[n % 2].id,
        credits: 1,
      }));
      sent.push({ charges, first: (await post(charges)).json.results ?? [] });
    }
  }
  link.cut(null);
  expect(farebox.runtime.ledger.stats.doubts).toBeGreaterThan(0);

  for (const { charges, first } of sent) {
    await expect.poll(async () => (await post(charges)).json.results?.every(({ status }) => status === 201)).toBe(true);
    const { results } = expected(200, await post(charges));
    for (const [place, result] of first.entries()) {
      if (result.status === 201) expect(results[place]).toEqual({ ...result, replayed: true });
    }
  }
  for (const customer of customers) expect((await customer.usage()).used).toBe(120);
  await farebox.verify();
});
