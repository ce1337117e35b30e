import { elapsedMs } from "./time";

const TURN_MS = 4;

/** A long computation that yields wherever it can be paused. */
export type Steps<Result> = Generator<void, Result, void>;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Pauses every few milliseconds, so that the process goes on answering calls. */
export async function inTurns<Result>(steps: Steps<Result>): Promise<Result> {
  for (let pauseAt = elapsedMs() + TURN_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (elapsedMs() < pauseAt) continue;
    await new Promise(setImmediate);
    pauseAt = elapsedMs() + TURN_MS;
  }
}
