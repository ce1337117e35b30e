import { EventEmitter } from "node:events";
import type { Clock } from "./clock";
import type { Tx } from "./database";
import type { Prisma } from "./generated/client";
import type { Instant } from "./time";

/** A kind of job with the type of its payload, which must be plain JSON. */
export interface JobKind<Payload> {
  name: string;
  /** Never set: it only carries the type. */
  payload?: Payload;
}

export function jobKind<Payload extends object>(name: string): JobKind<Payload> {
  return { name };
}

/**
 * A payload may name a lane. Each lane of a kind is a queue of its own, with the kind's whole concurrency, so the
 * number of lanes must be small.
 */
export interface InLane {
  lane?: string;
}

/** For mail that a person is waiting for, or that is about a payment. */
export const URGENT = "urgent";

/** A job that is due at once stays due even if the test clock is set back. */
export const AT_ONCE: Instant = 0;

/** Effects leave through here: a job is a row, written by the same commit as its cause. */
export class Outbox {
  private readonly signals = new EventEmitter();

  constructor(private readonly clock: Clock) {}

  async enqueue<Payload extends object>(
    tx: Tx,
    kind: JobKind<Payload>,
    payload: Payload,
    runAt: Instant = AT_ONCE,
  ): Promise<void> {
    await tx.job.create({
      select: { id: true },
      data: {
        kind: kind.name,
        payload: payload as Prisma.InputJsonObject,
        createdAt: this.clock.date(),
        runAt: new Date(runAt),
      },
    });
    this.wake();
  }

  /** Tells this process's worker to look now. It looks again shortly after, in case the commit was still to come. */
  wake(): void {
    this.signals.emit("wake");
  }

  onWake(listener: () => void): void {
    this.signals.on("wake", listener);
  }
}
