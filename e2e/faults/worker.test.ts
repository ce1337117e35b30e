import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { handle, type Jobs } from "@/lib/jobs/job";
import { Worker } from "@/lib/jobs/worker";
import { jobKind } from "@/lib/kit/outbox";
import { readSettings } from "@/lib/kit/settings";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { eventually } from "../support/eventually";
import { makeSite, type Site } from "../support/site";

let site: Site;
let runtime: Runtime;
let now = Date.parse("2027-03-01T10:00:00Z");

beforeAll(async () => {
  site = await makeSite({ env: { FAREBOX_TEST_CLOCK: "", FAREBOX_LOG_LEVEL: "silent" } });
  runtime = await openRuntime(readSettings(site.env), () => now);
});
afterAll(() => runtime.close().finally(site.remove));

function workerFor(jobs: Partial<Jobs>) {
  const worker = new Worker(runtime, { handlers: [], tasks: [], ...jobs });
  onTestFinished(() => worker.stop());
  return worker;
}

it("runs each job once between two workers, and none whose transaction was rolled back", async () => {
  const kind = jobKind<{ n: number }>("numbered");
  const done: number[] = [];
  const handlers = [handle(kind, async (_runtime, { n }) => void done.push(n))];
  const undone = runtime.prisma.$transaction(async (tx) => {
    await runtime.outbox.enqueue(tx, kind, { n: -1 });
    throw new Error("undone");
  });
  await expect(undone).rejects.toThrow("undone");
  for (let n = 0; n < 60; n++) await runtime.outbox.enqueue(runtime.prisma, kind, { n });
  await Promise.all([workerFor({ handlers }).drain(), workerFor({ handlers }).drain()]);
  expect(done.sort((a, b) => a - b)).toEqual([...Array(60).keys()]);
});

it("retries after 1 s, then 2 s, and then leaves the job for an admin", async () => {
  const kind = jobKind<object>("failing");
  const attempts: number[] = [];
  const fail = handle(
    kind,
    (_runtime, _payload, job) => Promise.reject(new Error(`no ${attempts.push(job.attempt)}`)),
    {
      maxAttempts: 3,
    },
  );
  const worker = workerFor({ handlers: [fail] });
  await runtime.outbox.enqueue(runtime.prisma, kind, {});
  const seen = [];
  for (const stepMs of [0, 999, 1, 1999, 1, 86_400_000]) {
    now += stepMs;
    await worker.drain();
    seen.push(attempts.length);
  }
  expect(seen).toEqual([1, 1, 2, 2, 3, 3]);
  const job = await runtime.prisma.job.findFirstOrThrow({ where: { kind: "failing" } });
  expect([job.lastError, job.failedAt !== null]).toEqual(["no 3", true]);
});

it("does not put a retry off by a clock that jumps ahead during the job", async () => {
  const kind = jobKind<object>("overtaken");
  const clock = vi.spyOn(Date, "now");
  let runs = 0;
  const run = async () => {
    if (runs++ === 0) clock.mockReturnValue(Date.now() + 3_600_000);
    runtime.clock.check();
  };
  const worker = workerFor({ handlers: [handle(kind, run, { maxAttempts: 1 })] });
  await runtime.outbox.enqueue(runtime.prisma, kind, {});
  await worker.drain().finally(() => clock.mockRestore());
  expect(runs).toBe(1);
  await worker.drain();
  expect([runs, await runtime.prisma.job.count({ where: { kind: "overtaken" } })]).toEqual([2, 0]);
});

it("takes over a job only when its lease has run out", async () => {
  const kind = jobKind<object>("orphaned");
  let runs = 0;
  const worker = workerFor({ handlers: [handle(kind, async () => void runs++)] });
  await runtime.outbox.enqueue(runtime.prisma, kind, {});
  const lease = (span: string) => runtime.db.pool.query("UPDATE jobs SET leased_until = now() + $1::interval", [span]);
  await lease("1 hour");
  await worker.drain();
  expect(runs).toBe(0);
  await lease("-1 second");
  await worker.drain();
  expect(runs).toBe(1);
});

it("runs a periodic task in one process per period", async () => {
  let runs = 0;
  const tasks = [{ name: "hourly", everySeconds: 3600, run: async () => runs++ }];
  const workers = [workerFor({ tasks }), workerFor({ tasks })];
  const seen = [];
  for (const stepMs of [0, 3_540_000, 60_000]) {
    now += stepMs;
    await Promise.all(workers.map((worker) => worker.tasks.startDue().then(() => worker.tasks.idle())));
    seen.push(runs);
  }
  expect(seen).toEqual([1, 1, 2]);
});

it("picks a job up by itself once started", async () => {
  const kind = jobKind<object>("prompt");
  let runs = 0;
  workerFor({ handlers: [handle(kind, async () => void runs++)] }).start();
  await runtime.prisma.$transaction((tx) => runtime.outbox.enqueue(tx, kind, {}));
  await eventually(async () => (await runtime.prisma.job.count({ where: { kind: "prompt" } })) === 0);
  expect(runs).toBe(1);
});
