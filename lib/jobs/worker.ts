import { setTimeout as sleep } from "node:timers/promises";
import { isFinalFailure } from "@/lib/kit/errors";
import { AT_ONCE } from "@/lib/kit/outbox";
import { briefSqlOn } from "@/lib/kit/sql";
import { HOUR_MS, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import type { JobHandler, Jobs } from "./job";
import { type ClaimedJob, claimJobs, failJob, finishJob, hastenJob, LEASE_SECONDS, renewLeases } from "./job-rows";
import { TaskRunner } from "./task-runner";

const POLL_MS = SECOND_MS;
/** A wake may come from inside a transaction, whose job shows only once that has committed. */
const SECOND_LOOK_MS = 100;
const RENEW_MS = (LEASE_SECONDS * SECOND_MS) / 4;
const STOP_PATIENCE_MS = 5000;

/** Runs the outbox's jobs and the periodic tasks. Any number of processes may each have one. */
export class Worker {
  readonly tasks: TaskRunner;
  private readonly handlers: ReadonlyMap<string, JobHandler>;
  private readonly running = new Map<ClaimedJob, Promise<void>>();
  private readonly stopping = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private looking: Promise<void> | null = null;
  private lookAgain = false;
  private polling = false;
  private clockWasAhead = false;

  constructor(
    private readonly runtime: Runtime,
    { handlers, tasks }: Jobs,
  ) {
    this.handlers = new Map(handlers.map((handler) => [handler.kind, handler]));
    this.tasks = new TaskRunner(runtime, tasks, this.stopping.signal);
  }

  start(): void {
    const secondLook = setTimeout(() => void this.look(), SECOND_LOOK_MS);
    this.runtime.outbox.onWake(() => {
      void this.look();
      if (!this.stopping.signal.aborted) secondLook.refresh();
    });
    const poll = setInterval(() => void this.poll(), POLL_MS);
    const renewal = setInterval(() => this.renew(), RENEW_MS);
    this.timers.push(secondLook, poll, renewal);
    void this.poll();
  }

  /** Resolves once no job is due or running in this process. */
  async drain(): Promise<void> {
    for (await this.look(); this.running.size > 0; await this.look()) await Promise.all(this.running.values());
  }

  /** What does not end in time is run again by another process, or after the next start. */
  async stop(): Promise<void> {
    this.stopping.abort();
    for (const timer of this.timers) clearTimeout(timer);
    await this.looking;
    const work = Promise.all([...this.running.values(), this.tasks.idle()]);
    await Promise.race([work, sleep(STOP_PATIENCE_MS, null, { ref: false })]);
  }

  /** This is also how an idle process learns of a new catalog or of the test clock. */
  private async poll(): Promise<void> {
    if (this.polling) return;
    this.polling = true;
    try {
      const { catalogs, clock, db, log } = this.runtime;
      await catalogs.fresh(briefSqlOn(db.pool));
      catalogs.readAhead(briefSqlOn(db.pool)).catch((err: unknown) => this.complain(err));
      await clock.compareWithDatabase(db.pool);
      const { problem } = clock;
      if (problem && !this.clockWasAhead) log.error(problem);
      this.clockWasAhead = problem !== null;
      if (!db.writes.problem) await Promise.all([this.look(), this.tasks.startDue()]);
    } catch (err) {
      this.complain(err);
    }
    this.polling = false;
  }

  private look(): Promise<void> {
    this.lookAgain = true;
    this.looking ??= this.claimWhileAsked().finally(() => {
      this.looking = null;
    });
    return this.looking;
  }

  private async claimWhileAsked(): Promise<void> {
    const { db, clock } = this.runtime;
    while (this.lookAgain && !this.stopping.signal.aborted && !clock.problem && !db.writes.problem) {
      this.lookAgain = false;
      const claiming = claimJobs(db.pool, [...this.handlers.values()], [...this.running.keys()], clock.now());
      const jobs = await claiming.catch((err: unknown) => this.complain(err));
      for (const job of jobs ?? []) this.begin(job);
    }
  }

  private begin(job: ClaimedJob): void {
    const run = this.run(job).catch((err: unknown) => this.complain(err));
    const ended = run.then(() => {
      this.running.delete(job);
      void this.look();
    });
    this.running.set(job, ended);
  }

  private async run(job: ClaimedJob): Promise<void> {
    const { db, clock, log, settings } = this.runtime;
    const { signal } = this.stopping;
    const handler = this.handlers.get(job.kind);
    if (!handler) return;
    const isLastAttempt = job.attempts >= handler.maxAttempts;
    try {
      await handler.run(this.runtime, job.payload, { attempt: job.attempts, last: isLastAttempt, signal });
    } catch (err) {
      const now = clock.now();
      // A clock that has jumped ahead during the job would put the retry off by as much.
      if (signal.aborted || clock.problem) return failJob(db.pool, job, err, { now, retryAt: AT_ONCE });
      const last = isLastAttempt || isFinalFailure(err);
      log[last ? "error" : "warn"]({ err, job: job.id, kind: job.kind, attempt: job.attempts }, "a job failed");
      const waitMs = Math.min(SECOND_MS * 2 ** (job.attempts - 1), HOUR_MS);
      // The test clock stands still, so there the wait also ends when that much real time has passed.
      if (settings.testClock && !last)
        setTimeout(() => void hastenJob(db.pool, job).catch(() => undefined), waitMs).unref();
      return failJob(db.pool, job, err, { now, retryAt: last ? null : now + waitMs });
    }
    await finishJob(db.pool, job);
  }

  private renew(): void {
    const ids = [...this.running.keys()].map(({ id }) => id);
    if (ids.length > 0) renewLeases(this.runtime.db.pool, ids).catch((err: unknown) => this.complain(err));
  }

  private complain(err: unknown): undefined {
    if (!this.stopping.signal.aborted) this.runtime.log.warn({ err }, "the worker cannot reach the database");
  }
}
