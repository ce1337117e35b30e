import { elapsedMs, SECOND_MS } from "@/lib/kit/time";
import type { Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import type { Runtime } from "@/lib/runtime";

const MARGIN_SECONDS = 30;
const LOOK_EVERY_MS = 5 * SECOND_MS;
/** With the wait for the next look, a stream's record is at most a minute old. */
const MAX_RENEWAL_SECONDS = 55;

export function holdTtlSeconds({ settings }: Runtime): number {
  return settings.limits.upstreamTimeoutSeconds + MARGIN_SECONDS;
}

export function renewalSeconds(runtime: Runtime): number {
  return Math.min(holdTtlSeconds(runtime) / 3, MAX_RENEWAL_SECONDS);
}

/** Moves the deadlines of long calls' holds along. A hold so outlasts its call, and outlasts a dead process only briefly. */
export class HoldRenewer {
  readonly ttlSeconds: number;
  private readonly renewedAt = new Map<OpenCall, number>();
  private readonly streams = new WeakMap<OpenCall, () => Cost>();
  private readonly timer = setInterval(() => this.renewDue(), LOOK_EVERY_MS).unref();

  constructor(private readonly runtime: Runtime) {
    this.ttlSeconds = holdTtlSeconds(runtime);
  }

  add(call: OpenCall): void {
    this.renewedAt.set(call, elapsedMs());
  }

  /** Records what a stream has cost so far, now and at each renewal. Never rejects. */
  record(call: OpenCall, soFar: () => Cost): Promise<unknown> {
    this.streams.set(call, soFar);
    return this.renew(call);
  }

  delete(call: OpenCall): void {
    this.renewedAt.delete(call);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private renewDue(): void {
    const due = elapsedMs() - renewalSeconds(this.runtime) * SECOND_MS;
    for (const [call, at] of this.renewedAt) if (at <= due) void this.renew(call);
  }

  private renew(call: OpenCall): Promise<unknown> {
    const { ttlSeconds, runtime } = this;
    this.add(call);
    // A call whose hold has lapsed is charged all the same.
    return runtime.ledger
      .submit(call.accountId, { type: "extend", holdId: call.hold.id, ttlSeconds, soFar: this.streams.get(call)?.() })
      .catch((err: unknown) => runtime.log.debug({ err, hold: call.hold.id }, "a hold was not renewed"));
  }
}
