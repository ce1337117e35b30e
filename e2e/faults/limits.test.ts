import type { ServerResponse } from "node:http";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Customer } from "@/e2e/support/client";
import { eventually } from "@/e2e/support/eventually";
import { type Answer, expected, send } from "@/e2e/support/http";
import { createDatabase } from "@/e2e/support/postgres";
import { type FareboxProcess, spawnFarebox } from "@/e2e/support/spawn-farebox";
import { CATALOG } from "./support/catalog";
import { type DatabaseLink, linkTo } from "./support/database-link";
import { METRICS_KEY, scrape } from "./support/metrics";

// One process with the default limits and a capped heap takes all of this. Running out of heap would end it.

const MIB = 2 ** 20;
const HEAP_MIB = 256;
/** The heap, the 256 MiB of buffers, one copy of them as they are joined, and Node itself. */
const RESIDENT_MIB = 900;

let link: DatabaseLink;
let farebox: FareboxProcess;
let customer: Customer;

beforeAll(async () => {
  link = await linkTo(await createDatabase(process.env.TEST_POSTGRES_URL as string));
  const env = { DATABASE_URL: link.url, FAREBOX_METRICS_KEY: METRICS_KEY };
  farebox = await spawnFarebox({ catalog: CATALOG, env, nodeOptions: [`--max-old-space-size=${HEAP_MIB}`] });
  await farebox.setClock("2027-03-01T12:00:00Z");
  customer = await farebox.customer("large");
});

afterAll(async () => {
  await farebox.verify().finally(farebox.stop);
  await link.close();
});

const refusal = ({ status, json }: Answer): unknown[] => [status, json.error, json.limit ?? json.parameter];
const nested = (depth: number): string => `{"deep":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;

async function expectBoundedMemory(): Promise<void> {
  expect((await scrape(farebox)).process_resident_memory_bytes).toBeLessThan(RESIDENT_MIB * MIB);
}

async function repeat(count: number, act: () => Promise<unknown>): Promise<void> {
  let left = count;
  const caller = async (): Promise<void> => {
    while (left-- > 0) await act();
  };
  await Promise.all(Array.from({ length: 50 }, caller));
}

describe("sizes", () => {
  test.each([{}, { "transfer-encoding": "chunked" }])("a request body of 10 MiB, sent with %o", async (headers) => {
    const call = (bytes: number) => customer.call("POST", "/list", { headers, body: '{"size":1}'.padEnd(bytes) });
    expect((await call(10 * MIB)).status).toBe(200);
    const forwarded = farebox.upstream.seen.length;
    expect(refusal(await call(10 * MIB + 1))).toEqual([413, "too_large", 10 * MIB]);
    expect(farebox.upstream.seen).toHaveLength(forwarded);

    const body = JSON.stringify({ account: customer.id, credits: 1 });
    expected(201, await farebox.seller("POST", "/charges", body.padEnd(10 * MIB), headers));
    const past = await farebox.seller("POST", "/charges", body.padEnd(10 * MIB + 1), headers);
    expect(refusal(past)).toEqual([413, "too_large", 10 * MIB]);
  });

  test("500,000 objects and arrays in a body, which take far more memory than their bytes", async () => {
    const bodyOf = (containers: number): string => `{"rest":[${"{},".repeat(containers - 3)}{}]}`;
    const together = (body: string) => Promise.all([1, 2, 3, 4].map(() => customer.call("POST", "/list", { body })));
    expect((await together(bodyOf(500_000))).map(({ status }) => status)).toEqual(Array(4).fill(200));
    for (const body of [bodyOf(500_001), bodyOf(3_400_000)]) {
      const answers = [...(await together(body)), await customer.call("POST", "/v2/usage/estimate", { body })];
      expect(answers.map(refusal)).toEqual(Array(5).fill([413, "too_large", 500_000]));
    }
  });

  test("a catalog of 1 MiB", async () => {
    const put = (bytes: number) => farebox.seller("PUT", "/catalog", `${CATALOG}#`.padEnd(bytes, "-"));
    expected(200, await put(MIB));
    expect(refusal(await put(MIB + 1))).toEqual([413, "too_large", MIB]);
  });

  test("nesting 64 deep", async () => {
    expect((await customer.call("POST", "/list", { body: nested(64) })).status).toBe(200);
    for (const depth of [65, 1_000_000]) {
      const body = nested(depth);
      expect(refusal(await customer.call("POST", "/list", { body }))).toEqual([413, "too_large", 64]);
      expect(refusal(await farebox.seller("POST", "/charges", body))).toEqual([413, "too_large", 64]);
    }
    expect(expected(400, await farebox.seller("PUT", "/catalog", nested(100_000))).message).toMatch(/64/);
  });

  test("an answer of 32 MiB, also where it only grows to that when decoded", async () => {
    const answerOf = (bytes: number): string => '{"items":[1,2]}'.padEnd(bytes);
    const call = (body: string | Buffer, headers = {}) => customer.call("GET", "/list", { reply: { body, headers } });
    expect((await call(answerOf(32 * MIB))).charged).toBe(3);
    const bomb = Buffer.concat(Array(40).fill(gzipSync(Buffer.alloc(25 * MIB, " "))));
    for (const past of [await call(answerOf(32 * MIB + 1)), await call(bomb, { "content-encoding": "gzip" })]) {
      expect([...refusal(past), past.charged]).toEqual([502, "upstream_error", 32 * MIB, 0]);
    }
    await expectBoundedMemory();
  });

  test("an answer, or one event, of 32 MiB of empty objects is priced without building them", async () => {
    const json = `{"rest":[${"{},".repeat(11_000_000)}{}],"items":[1,2]}`;
    const before = (await customer.usage()).credits_used;
    expect((await customer.call("GET", "/list", { reply: { body: json } })).charged).toBe(3);
    const stream = { body: `data: ${json}\n\n`, headers: { "content-type": "text/event-stream" } };
    expect((await customer.call("GET", "/list", { reply: stream })).status).toBe(200);
    const counted = await customer.call("GET", "/list", {
      reply: { body: `{"items":[${"{},".repeat(11_000_000)}{}]}` },
    });
    expect(counted.charged).toBe(11_000_002);
    expect((await customer.usage()).credits_used).toBe(before + 11_000_008);
    await expectBoundedMemory();
  });

  test("all buffers together, 256 MiB", async () => {
    const start = Buffer.from('{"items":[1]'.padEnd(32 * MIB - 1));
    // One account may have half of the buffers, so each call is another's.
    const callers = await Promise.all(Array.from({ length: 12 }, () => farebox.customer("large")));
    const round = async (calls: number): Promise<Answer[]> => {
      const responses: ServerResponse[] = [];
      let [written, answered] = [0, 0];
      const reply = (response: ServerResponse): void => {
        responses.push(response.writeHead(200, { "content-type": "application/json" }));
        response.write(start, () => written++);
      };
      const answers = callers
        .slice(0, calls)
        .map((each) => each.call("GET", "/list", { reply }).finally(() => answered++));
      await eventually(() => written === calls && answered >= calls - 8);
      await expectBoundedMemory();
      for (const response of responses) response.end("}");
      return Promise.all(answers);
    };
    const past = await round(12);
    const outcomes = new Set(past.map(({ status, charged }) => `${status} for ${charged}`));
    expect(outcomes).toEqual(new Set(["200 for 2", "503 for 0"]));
    // A call gives its buffers back just after its last byte is sent, and the next round needs all of them.
    await expectBoundedMemory();
    expect((await round(8)).map(({ status, json }) => json.message ?? status)).toEqual(Array(8).fill(200));
  });
});

describe("values", () => {
  test("an amount of 2^53 − 1", async () => {
    const rich = await farebox.customer("large", { overrides: { allowance: { api: 0 } } });
    const grant = (credits: string) =>
      farebox.seller("POST", `/accounts/${rich.id}/grants`, `{"reason":"Test","credits":${credits}}`);
    expected(201, await grant("9007199254740991"));
    expect(refusal(await grant("9007199254740992"))).toEqual([400, "invalid_request", "credits"]);
    expect((await rich.charge("9007199254740990")).text).toMatch(/"charged":9007199254740990,"remaining":1,/);
    expect(refusal(await rich.charge("9007199254740992"))).toEqual([400, "invalid_request", "credits"]);
  });

  test("10,000 items in `each`", async () => {
    const call = (items: number) =>
      customer.call("POST", "/batch", { body: { queries: Array(items).fill({ size: 2 }) } });
    expect((await call(10_000)).charged).toBe(20_000);
    expect(refusal(await call(10_001))).toEqual([413, "too_large", 10_000]);
  });

  test("a stored string of 256 characters", async () => {
    const writes = [
      ["name", "/accounts", { plan: "small" }],
      ["external_id", "/accounts", { plan: "small", name: "Long Id" }],
      ["name", `/accounts/${customer.id}/keys`, {}],
      ["reason", `/accounts/${customer.id}/grants`, { credits: 1 }],
    ] as const;
    for (const [field, path, rest] of writes) {
      const write = (length: number) => farebox.seller("POST", path, { ...rest, [field]: "é".repeat(length) });
      expected(201, await write(256));
      expect(refusal(await write(257))).toEqual([400, "invalid_request", field]);
    }
  });

  test("a page of 100", async () => {
    await repeat(101, () => customer.charge(1));
    const list = (limit: number) => farebox.seller("GET", `/accounts/${customer.id}/ledger?limit=${limit}`);
    expect(expected(200, await list(100)).data).toHaveLength(100);
    expect(refusal(await list(101))).toEqual([400, "invalid_request", "limit"]);
  });

  test("a hold's life of 24 hours", async () => {
    const hold = (ttl_seconds: number) =>
      farebox.seller("POST", "/holds", { account: customer.id, credits: 1, ttl_seconds });
    expect(expected(201, await hold(86_400)).expires_at).toBe("2027-03-02T12:00:00Z");
    expect(refusal(await hold(86_401))).toEqual([400, "invalid_request", "ttl_seconds"]);
  });

  test("a formula cannot nest loops, match patterns or grow without end", async () => {
    const put = (formula: string) =>
      farebox.seller(
        "PUT",
        "/catalog",
        CATALOG.replace("10 + 0 * n", () => formula),
      );
    const why = async (formula: string) => expected(400, await put(formula)).message;
    expect(await why("size([1, 2].filter(a, [1, 2].exists(b, a < b)))")).toMatch(/One loop inside another/);
    expect(await why("'aaaaaaaaaaaaaaaaaaaaaaaa!'.matches('(a+)+$') ? 1 : 2")).toMatch(/no method .matches/);
    expected(200, await put(`${"10 + 0 *".padEnd(3999)}n`));
    expect(await why(`${"10 + 0 *".padEnd(4000)}n`)).toMatch(/4,?000/);
  });

  test("10,000,000 characters of inputs that a batch's items share", async () => {
    const shared = `inputs: { tags: { type: list, in: query, default: [] } }
    price: { base: 'tags.exists(tag, tag == "b") ? 2 : 1' }`;
    expected(200, await farebox.seller("PUT", "/catalog", CATALOG.replace(/inputs: .*\n.*base: size }/, shared)));
    const body = { queries: Array(10_000).fill({}) };
    const call = (characters: number) =>
      customer.call("POST", `/batch?tags=${"b".padStart(characters, "a")}`, { body });
    expect((await call(1000)).charged).toBe(10_000);
    expect(refusal(await call(1001))).toEqual([413, "too_large", 10_000_000]);
  });
});

describe("counts", () => {
  test("100 keys", async () => {
    const { id } = await farebox.customer("small");
    const make = () => farebox.seller("POST", `/accounts/${id}/keys`, { name: "Another" });
    for (let keys = 1; keys < 98; keys++) expected(201, await make());
    const together = await Promise.all(Array.from({ length: 5 }, make));
    expect(together.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409, 409]);
    expect(refusal(await make())).toEqual([409, "limit_reached", 100]);
  });

  test("10,000 open holds", async () => {
    const holder = await farebox.customer("large");
    const hold = () => farebox.seller("POST", "/holds", { account: holder.id, credits: 1 });
    await repeat(9999, async () => expected(201, await hold()));
    const last = expected(201, await hold());
    expect(refusal(await hold())).toEqual([429, "too_many_in_flight", 10_000]);
    expected(200, await farebox.seller("POST", `/holds/${last.id}/release`));
    expected(201, await hold());
  });

  test("120 requests a minute to the customer API, over both ports", async () => {
    const { key } = await farebox.customer("small");
    const ask = (origin: string) => send(origin, "GET", "/v2/usage", { headers: { "x-api-key": key } });
    for (const origin of [farebox.url, farebox.gatewayUrl])
      await repeat(60, async () => expected(200, await ask(origin)));
    expect(refusal(await ask(farebox.url))).toEqual([429, "rate_limited", 120]);
  });
});

test("while the database stalls, what does not fit the queue gets 503 without waiting for it", async () => {
  const busy = await farebox.customer("large");
  expected(201, await busy.charge(1));
  const early: Answer[] = [];
  const answers: Promise<Answer>[] = [];
  link.freeze(true);
  try {
    // The queue takes 2,500 of one account, and the commit in flight up to 500 more.
    for (let wave = 0; wave < 8; wave++) {
      for (let call = 0; call < 400; call++)
        answers.push(busy.charge(1).then((answer) => early[early.push(answer) - 1] as Answer));
      // An answer on a later connection shows that this wave has been accepted.
      await send(farebox.url, "GET", "/api/v1/accounts", { headers: { connection: "close" } });
    }
    await eventually(() => early.length >= 100);
    expect(new Set(early.map(({ status, headers }) => `${status} ${headers["retry-after"]}`))).toEqual(
      new Set(["503 1"]),
    );
    expect((await scrape(farebox)).farebox_ledger_queued_commands).toBeLessThanOrEqual(3000);
    await expectBoundedMemory();
  } finally {
    link.freeze(false);
  }
  const served = (await Promise.all(answers)).filter(({ status }) => status === 201);
  await expect.poll(() => busy.usage(), { timeout: 60_000 }).toMatchObject({ credits_used: 1 + served.length });
  // On a slow machine the first calls reach their deadline before the last are sent, which frees their places.
  const { farebox_ledger_overloads_total: overloads, farebox_ledger_timeouts_total: timeouts } = await scrape(farebox);
  expect(overloads + timeouts).toBeGreaterThanOrEqual(100);
  expected(201, await busy.charge(1));
});
