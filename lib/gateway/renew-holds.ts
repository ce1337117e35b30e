import { elapsedMs, SECOND_MS } from "@/lib/kit/time";
import type { Cost } from "@/lib/ledger/commands";
import type { OpenCall } from "@/lib/metering/requests/admit-request";
import { renewalSeconds, renewCall } from "@/lib/metering/requests/end-call";
import type { Runtime } from "@/lib/runtime";

const LOOK_EVERY_MS = 5 * SECOND_MS;

/** Renews the holds of long calls, with one timer for all of them. */
export class HoldRenewer {
  private readonly renewedAt = new Map<OpenCall, number>();
  private readonly streams = new WeakMap<OpenCall, () => Cost>();
  private readonly timer = setInterval(() => this.renewDue(), LOOK_EVERY_MS).unref();

  constructor(private readonly runtime: Runtime) {}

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
    this.add(call);
    // A failure is only logged, since a call whose hold has lapsed is charged all the same.
    return renewCall(this.runtime, call, this.streams.get(call)?.()).catch((err: unknown) =>
      this.runtime.log.debug({ err, hold: call.hold.id }, "a hold was not renewed"),
    );
  }
}
