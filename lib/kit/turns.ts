import { elapsedMs } from "./time";

/** Lets work under one name run one at a time in this process, so that the rest wait without a database connection. */
export class Turns {
  /** For each name that has work running, the functions that start the waiting work, in order. */
  private readonly waiting = new Map<string, Set<() => void>>();

  constructor(private readonly limits: { waitMs: number; maxWaiting: number; refusal: () => Error }) {}

  /** `work` is told the `elapsedMs()` at which its caller's wait is up. */
  async take<T>(name: string, work: (deadline: number) => Promise<T>): Promise<T> {
    const deadline = elapsedMs() + this.limits.waitMs;
    const line = this.waiting.get(name);
    if (line) await this.waitIn(line);
    else this.waiting.set(name, new Set());
    try {
      return await work(deadline);
    } finally {
      const [next] = this.waiting.get(name) ?? [];
      if (next) next();
      else this.waiting.delete(name);
    }
  }

  private waitIn(line: Set<() => void>): Promise<void> {
    const { waitMs, maxWaiting, refusal } = this.limits;
    return new Promise((resolve, reject) => {
      if (line.size >= maxWaiting) throw refusal();
      const start = (): void => {
        clearTimeout(timer);
        line.delete(start);
        resolve();
      };
      const timer = setTimeout(() => {
        line.delete(start);
        reject(refusal());
      }, waitMs);
      line.add(start);
    });
  }
}
