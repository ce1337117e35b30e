import type { JobKind } from "@/lib/kit/outbox";
import type { Runtime } from "@/lib/runtime";

export interface JobRun {
  /** 1 the first time. */
  attempt: number;
  /** If this attempt throws, the job is marked failed and waits for an admin. */
  last: boolean;
  /** Aborted when the process is stopping. A job that then throws is run again later. */
  signal: AbortSignal;
}

export interface JobOptions {
  /** How many of this kind one process runs at once, in each lane. */
  concurrency?: number;
  maxAttempts?: number;
}

export interface JobHandler extends Required<JobOptions> {
  kind: string;
  run(runtime: Runtime, payload: unknown, job: JobRun): Promise<void>;
}

/** A handler must be safe to run twice. If it throws, it is tried again after a wait that doubles up to an hour. */
export function handle<Payload>(
  kind: JobKind<Payload>,
  run: (runtime: Runtime, payload: Payload, job: JobRun) => Promise<void>,
  { concurrency = 4, maxAttempts = 80 }: JobOptions = {},
): JobHandler {
  return {
    kind: kind.name,
    concurrency,
    maxAttempts,
    run: (runtime, payload, job) => run(runtime, payload as Payload, job),
  };
}

/** Run by one process at a time, every so often on Farebox's clock. */
export interface PeriodicTask {
  name: string;
  everySeconds: number;
  run(runtime: Runtime, signal: AbortSignal): Promise<unknown>;
}

export interface Jobs {
  handlers: JobHandler[];
  tasks: PeriodicTask[];
}
