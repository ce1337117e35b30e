import { type Instant, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import type { PeriodicTask } from "./job";
import { claimTask } from "./job-rows";

/** Starts each periodic task when it is due, in whichever process asks first. */
export class TaskRunner {
  private readonly askedAt = new Map<PeriodicTask, Instant>();
  private readonly running = new Map<PeriodicTask, Promise<unknown>>();

  constructor(
    private readonly runtime: Runtime,
    private readonly tasks: readonly PeriodicTask[],
    private readonly signal: AbortSignal,
  ) {}

  async startDue(): Promise<void> {
    const { db, clock, log } = this.runtime;
    for (const task of this.tasks) {
      if (clock.problem) return;
      const [now, everyMs] = [clock.now(), task.everySeconds * SECOND_MS];
      const sinceAsked = Math.abs(now - (this.askedAt.get(task) ?? Number.NEGATIVE_INFINITY));
      if (this.signal.aborted || this.running.has(task) || sinceAsked < Math.min(everyMs, MINUTE_MS)) continue;
      const claimed = await claimTask(db.pool, task.name, now, everyMs);
      this.askedAt.set(task, now);
      if (!claimed) continue;
      const run = task
        .run(this.runtime, this.signal)
        .catch((err: unknown) => this.signal.aborted || log.error({ err, task: task.name }, "a periodic task failed"))
        .finally(() => this.running.delete(task));
      this.running.set(task, run);
    }
  }

  /** Runs a task now, whether or not it is due. */
  async run(name: string): Promise<void> {
    const task = this.tasks.find((each) => each.name === name);
    if (!task) throw new Error(`There is no task ${name}`);
    await this.running.get(task);
    await task.run(this.runtime, this.signal);
  }

  async idle(): Promise<void> {
    await Promise.all(this.running.values());
  }
}
