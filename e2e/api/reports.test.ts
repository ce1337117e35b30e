import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { exportRequests, exportUsage } from "@/components/portal/usage/export-routes";
import { receiptSentence } from "@/components/portal/usage/words";
import { DAY_MS, isoTime, MINUTE_MS } from "@/lib/kit/time";
import { listEntries, listRequests, type RequestFilter, readDailyUsage, readReceipt } from "@/lib/usage";
import { foresee } from "@/lib/usage/forecast";
import { findRequestId } from "@/lib/usage/list-entries";
import { readOutlook } from "@/lib/usage/read-outlook";
import type { Customer } from "../support/client";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { USAGE_CATALOG } from "../support/usage-catalog";

const START = Date.parse("2027-03-10T12:00:00Z");
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: USAGE_CATALOG });
});
afterAll(async () => {
  await farebox.verify();
  await farebox.stop();
});
beforeEach(() => farebox.setClock(START));

const post = async (path: string, body?: object) => {
  const answer = await farebox.seller("POST", path, body);
  return expected(answer.status === 200 ? 200 : 201, answer);
};

function download(kind: "usage" | "requests", { id }: Customer, query = "", timeZone = "UTC") {
  const viewer = { runtime: farebox.runtime, accountId: id, timeZone, base: "/dashboard" };
  return { usage: exportUsage, requests: exportRequests }[kind](viewer, new Request(`${farebox.url}/?${query}`));
}

async function rowsOf(...given: Parameters<typeof download>) {
  const response = await download(...given);
  expect(response.status).toBe(200);
  return parse<Record<string, string>>(await response.text(), { columns: true, bom: true });
}

const sumOf = (rows: Record<string, string>[]) => rows.reduce((sum, row) => sum + Number(row.Credits), 0);

describe("days in the viewer's time zone", () => {
  it("add up to the total, with no call in two of them", async () => {
    const customer = await farebox.customer("standard");
    const times = ["18:14:59.999", "18:15:00", "18:29:59.999", "18:30:00", "23:59:59.999"];
    // Each charge is a power of two, so a day's sum says exactly which it holds.
    for (const [place, time] of times.entries()) {
      await farebox.setClock(`2027-03-10T${time}Z`);
      expected(201, await customer.charge(2 ** place));
    }
    for (const [timeZone, credits] of Object.entries({
      "Asia/Kathmandu": [1, 30],
      "Asia/Kolkata": [7, 24],
      UTC: [31, 0],
    })) {
      const query = { pool: "api", from: "2027-03-10", to: "2027-03-11", timeZone };
      const { days } = await readDailyUsage(farebox.runtime, customer.id, query);
      expect(days.map(({ units }) => Number(units))).toEqual(credits);
      for (const [place, { date }] of days.entries()) {
        const ofDay = `from=${date}&to=${date}`;
        expect(sumOf(await rowsOf("requests", customer, ofDay, timeZone))).toBe(credits[place]);
        expect(sumOf(await rowsOf("usage", customer, ofDay, timeZone))).toBe(credits[place]);
      }
    }
  });
});

describe("a reversed charge", () => {
  it("lowers the usage, the charts, the key's budget and the exports, on the day of the charge", async () => {
    const customer = await farebox.customer("standard");
    const { key } = await post(`/accounts/${customer.id}/keys`, { name: "Budgeted", budget: 100 });
    const charge = (credits: number) => farebox.seller("POST", "/charges", { api_key: key, credits });
    const { id } = expected(201, await charge(70));
    expected(201, await charge(30));
    expect((await charge(1)).json.error).toBe("key_budget_exceeded");

    await farebox.setClock(START + DAY_MS);
    await post(`/charges/${id}/reverse`);

    expect((await customer.usage()).credits_used).toBe(30);
    const { days } = await readDailyUsage(farebox.runtime, customer.id, { pool: "api", from: "2027-03-10" });
    expect(days.map(({ units }) => units)).toEqual([30n, 0n]);
    expect(sumOf(await rowsOf("usage", customer))).toBe(30);
    expect(await rowsOf("requests", customer)).toMatchObject([
      { Outcome: "served", Credits: "30", Reversed: "0" },
      { Outcome: "reversed", Credits: "0", "From allowance": "0", Reversed: "70" },
    ]);
    expect((await charge(71)).json.error).toBe("key_budget_exceeded");
    expect((await charge(70)).status).toBe(201);
  });
});

describe("the list of requests", () => {
  it("gives each match once and in order, whatever the filter and the page's size", async () => {
    const customer = await farebox.customer("standard");
    const second = await post(`/accounts/${customer.id}/keys`, { name: "Second" });
    const rare = farebox.adopt({ id: customer.id, key: second.key, keyId: second.id });
    for (let step = 0; step < 12; step++) {
      await farebox.setClock(START + step * 7 * MINUTE_MS);
      await customer.call("GET", "/v1/valuation");
      await customer.call("GET", "/v1/valuation");
      if (step % 3 === 0) await customer.call("GET", "/v1/lookup", { reply: { status: 500 } });
      if (step % 5 === 0) await rare.call("GET", "/v1/lookup");
      if (step % 4 === 0) await post("/charges", { account: customer.id, pool: "audio", credits: "0.25" });
    }
    await post(`/accounts/${customer.id}/grants`, { credits: 5, reason: "Not a request" });
    const all = (await listEntries(farebox.runtime, customer.id, { limit: 100 })).items;
    const [from, to] = [START + 7 * MINUTE_MS, START + 49 * MINUTE_MS];
    const cases: [RequestFilter, number, (entry: (typeof all)[number]) => boolean][] = [
      [{}, 34, () => true],
      [{ outcome: "failed" }, 4, ({ outcome }) => outcome === "failed"],
      [{ outcome: "duplicate" }, 12, ({ outcome }) => outcome === "duplicate"],
      [{ outcome: "served", operation: "lookup" }, 3, ({ keyId }) => keyId === rare.keyId],
      [{ keyId: rare.keyId }, 3, ({ keyId }) => keyId === rare.keyId],
      [{ keyId: "", operation: "" }, 3, ({ pool }) => pool === "audio"],
      [{ pool: "audio" }, 3, ({ pool }) => pool === "audio"],
      [{ from, to }, 16, ({ at }) => at >= from && at < to],
      [{ from, to, pool: "api" }, 15, ({ at, pool }) => at >= from && at < to && pool === "api"],
    ];
    for (const [filter, count, matches] of cases) {
      const wanted = all.filter((entry) => entry.kind === "charge" && matches(entry)).map(({ id }) => id);
      expect(wanted).toHaveLength(count);
      for (const limit of [1, 2, 5]) {
        const found = [];
        let cursor: string | null = null;
        do {
          const page = await listRequests(farebox.runtime, customer.id, { ...filter, limit, cursor });
          found.push(...page.items.map(({ id }) => id));
          cursor = page.nextCursor;
        } while (cursor);
        expect(found, JSON.stringify({ filter, limit })).toEqual(wanted);
      }
    }
  });

  it("finds a request by its hold", async () => {
    const customer = await farebox.customer("standard");
    const hold = await post("/holds", { account: customer.id, credits: 10 });
    expect(await findRequestId(farebox.runtime, customer.id, hold.id)).toBeNull();
    await farebox.setClock(START + 4 * MINUTE_MS);
    const { id } = await post(`/holds/${hold.id}/capture`, {});
    expect(await findRequestId(farebox.runtime, customer.id, hold.id)).toBe(id);
  });
});

describe("a receipt", () => {
  it("says the arithmetic, what paid and what is left", async () => {
    const customer = await farebox.customer("standard");
    const latest = async () => {
      const [request] = (await listRequests(farebox.runtime, customer.id, { limit: 1 })).items;
      return receiptSentence(await readReceipt(farebox.runtime, customer.id, request?.id ?? ""));
    };
    await customer.call("GET", "/v1/valuation");
    expect(await latest()).toBe("40 base + 5 comps = 45, from the allowance, 4,955 left");
    await customer.call("GET", "/v1/valuation");
    expect(await latest()).toBe("A repeat of a call that was already paid for: 0, 4,955 left");
    await customer.call("GET", "/v1/lookup", { reply: { status: 404 } });
    expect(await latest()).toBe("Answered 404, which is not charged: 0, 4,955 left");
    await post(`/accounts/${customer.id}/grants`, { credits: 100, reason: "Welcome" });
    await customer.call("GET", "/v1/valuation?comps=4960");
    expect(await latest()).toBe("40 base + 4960 comps = 5,000, from the allowance and gifted credits, 55 left");
    await customer.charge(5);
    expect(await latest()).toBe("Direct charge: 5, from gifted credits, 50 left");
  });
});

describe("the outlook", () => {
  async function outlookOf({ id }: Customer) {
    const view = await farebox.runtime.ledger.read(id);
    const [balance] = view.balances.values();
    return balance && readOutlook(farebox.runtime, view, balance);
  }

  it("goes by the last seven days, and leaves out usage that was brought along", async () => {
    const customer = await farebox.customer("standard", { used: { api: 1000 } });
    expect((await outlookOf(customer))?.pace.units).toBe(0n);
    await farebox.setClock(START + DAY_MS);
    await customer.charge(1500);
    await farebox.setClock(START + 9 * DAY_MS);
    await customer.charge(1400);
    // 1,100 are left, at 200 a day.
    expect(foresee((await outlookOf(customer)).prospects).runsOutAt).toBe(START + 14.5 * DAY_MS);
  });

  it("says when a rolling plan's credits come back", async () => {
    const customer = await farebox.customer("rolling");
    await customer.charge(60);
    await farebox.setClock(START + 10 * DAY_MS);
    await customer.charge(40);
    expect((await outlookOf(customer))?.returns.map(({ at, units }) => [isoTime(at), units])).toEqual([
      ["2027-04-09T12:00:00Z", 60n],
      ["2027-04-19T12:00:00Z", 40n],
    ]);
  });
});

it("lists a customer's requests between dates in their zone, and refuses a span that holds none", async () => {
  const customer = await farebox.customer("standard");
  await customer.charge(1);
  const list = (query) => customer.call("GET", `/v2/usage/requests?${query}`);
  const count = async (query) => (await list(query)).json.data.length;
  const [day, nextDay] = ["from=2027-03-10&to=2027-03-11", "from=2027-03-11&to=2027-03-12"];
  const zone = "&time_zone=Pacific/Auckland";
  expect(await Promise.all([day, nextDay, day + zone, nextDay + zone].map(count))).toEqual([1, 0, 0, 1]);
  for (const query of ["from=2027-03-10&to=2027-03-10", "from=2027-03-11&to=2027-03-10T12:00:00Z"]) {
    expect(await list(query)).toMatchObject({
      status: 400,
      json: { message: expect.stringContaining("not included") },
    });
  }
  expect(await list("time_zone=Mars")).toMatchObject({ status: 400, json: { parameter: "time_zone" } });
});

describe("an export", () => {
  it("has every row once, over many pages of calls that share a moment", async () => {
    const customer = await farebox.customer("standard");
    const ids = [];
    for (let batch = 0; batch < 11; batch++) {
      await farebox.setClock(START + Math.floor(batch / 6) * DAY_MS);
      ids.push(...(await Promise.all(Array.from({ length: 100 }, async () => (await customer.charge(1)).json.id))));
    }
    const rows = await rowsOf("requests", customer);
    expect(rows.map((row) => row["Request id"]).sort()).toEqual(ids.sort());
    expect(await rowsOf("usage", customer, "step=hour")).toMatchObject([
      { "Hour (UTC)": "2027-03-10 12:00", Credits: "600", Requests: "600" },
      { "Hour (UTC)": "2027-03-11 12:00", Credits: "500", Requests: "500" },
    ]);
  });

  it("tells the two hours apart that a zone's clocks show twice", async () => {
    const customer = await farebox.customer("standard");
    for (const hour of ["05", "06", "07", "08"]) {
      await farebox.setClock(`2027-11-07T${hour}:30:00Z`);
      await customer.charge(1);
    }
    const times = async (kind, query) => {
      const text = await (await download(kind, customer, query, "America/Chicago")).text();
      return text.match(/(?<=^2027-11-07 )[^,]+/gm);
    };
    expect(await times("usage", "step=hour&range=24h")).toEqual(["00:00", "01:00-05:00", "01:00-06:00", "02:00"]);
    expect(await times("requests", "")).toEqual(["02:30:00", "01:30:00-06:00", "01:30:00-05:00", "00:30:00"]);
  });

  it("is written as Excel reads it, with users' text kept as text", async () => {
    const customer = await farebox.customer("standard");
    const names = ["=1+1", "+1", "-1", "@SUM(A1)", "<b>x</b>", 'Zoë, "the" 鍵', "a;=1+1"];
    for (const name of names) {
      const { key } = await post(`/accounts/${customer.id}/keys`, { name });
      await post("/charges", { api_key: key, pool: "audio", credits: "0.25" });
    }
    const response = await download("requests", customer, "", "Asia/Kolkata");
    expect(response.headers.get("content-disposition")).toBe('attachment; filename="requests-2027-03-10.csv"');
    const text = Buffer.from(await response.arrayBuffer()).toString();
    expect(text).toMatch(/^\uFEFFTime \(Asia\/Kolkata\),Request id,[^\n]+\r\n2027-03-10 17:30:00,ent_/);
    // Where Excel's separator is the semicolon, an unquoted one would start a cell.
    expect(text).toContain(',"a;=1+1",');
    const cells = ["'=1+1", "'+1", "'-1", "'@SUM(A1)", ...names.slice(4)].sort();
    for (const rows of [await rowsOf("requests", customer), await rowsOf("usage", customer, "pool=audio")]) {
      expect(rows.map((row) => row.Key).sort()).toEqual(cells);
      expect(new Set(rows.map((row) => row.Credits))).toEqual(new Set(["0.25"]));
    }
  });

  it.each([
    ["from=2027-02-30", "“from” must be a date"],
    ["from=2027-03-10T12:00:00Z&to=2027-03-10T12:00:00Z", "“from” must come before “to”"],
    ["to=2027-03-01", "“to” needs “from”"],
    ["from=2000-01-01", "“from” must be at most 400 days"],
    ["range=90d&step=hour", "“step” can be hour only for 32 days"],
    ["pool=api&pool=audio", "“pool” is given more than once"],
    ["pool=__proto__", "“pool” must be one of api, audio"],
    ["operation=%00", "“operation” is not the id of an operation"],
  ])("refuses %s", async (query, problem) => {
    const response = await download("usage", await farebox.customer("standard"), query);
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(problem)]);
  });
});

describe("another account's id", () => {
  it("is not found, as a receipt, a cursor, a search or a filter", async () => {
    const [mine, theirs] = [await farebox.customer("standard"), await farebox.customer("standard")];
    const { id } = (await theirs.charge(5)).json;
    const hold = await post("/holds", { account: theirs.id, credits: 1 });
    const { runtime } = farebox;
    for (const attempt of [
      () => readReceipt(runtime, mine.id, id),
      () => listRequests(runtime, mine.id, { limit: 5, cursor: id }),
      () => listEntries(runtime, mine.id, { limit: 5, cursor: id }),
      () => findRequestId(runtime, mine.id, id),
      () => findRequestId(runtime, mine.id, hold.id),
    ]) {
      await expect(attempt()).rejects.toMatchObject({ code: "not_found" });
    }
    expect((await download("usage", mine, `key=${theirs.keyId}`)).status).toBe(404);
    expect((await download("requests", mine, `key=${theirs.keyId}`)).status).toBe(404);
  });
});
