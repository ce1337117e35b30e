import { setTimeout as sleep } from "node:timers/promises";
import Stripe from "stripe";
import type { EventRecord } from "./records";

/** `unruly` sends every event twice, each copy after a delay of its own, so that they also arrive out of order. */
export type Delivery = "prompt" | "unruly" | "held";

const UNRULY_DELAY_MS = 120;
const RETRY_MS = 300;

/** Signs events and posts them to the webhook until it answers 2xx. */
export class Courier {
  url: string | null = null;
  delivery: Delivery = "prompt";
  private held: EventRecord[] = [];
  private readonly underWay = new Set<Promise<void>>();
  private readonly stopped = new AbortController();
  private seed = 20_270_131;

  constructor(private readonly secret: string) {}

  take(event: EventRecord): void {
    if (this.delivery === "held") this.held.push(event);
    else if (this.delivery === "prompt") this.send(event, 0);
    else for (let copy = 0; copy < 2; copy++) this.send(event, this.random() * UNRULY_DELAY_MS);
  }

  /** Takes out the events that were held back, oldest first. Those not given to `deliver` are lost. */
  takeHeld(): EventRecord[] {
    return this.held.splice(0);
  }

  /** Posts one event once, and gives the webhook's status. */
  async deliver(event: EventRecord): Promise<number> {
    if (!this.url) throw new Error("The stand-in has no webhook address yet.");
    const payload = JSON.stringify(event);
    const signature = Stripe.webhooks.generateTestHeaderString({ payload, secret: this.secret });
    const headers = { "content-type": "application/json", "stripe-signature": signature };
    const response = await fetch(this.url, { method: "POST", headers, body: payload, redirect: "manual" });
    await response.arrayBuffer();
    return response.status;
  }

  get underWayCount(): number {
    return this.underWay.size;
  }

  /** Resolves when the webhook has accepted every event that is not held. */
  async idle(): Promise<void> {
    while (this.underWay.size > 0) await Promise.all(this.underWay);
  }

  stop(): void {
    this.stopped.abort();
  }

  private send(event: EventRecord, delayMs: number): void {
    const sending = this.persist(event, delayMs).finally(() => this.underWay.delete(sending));
    this.underWay.add(sending);
  }

  private async persist(event: EventRecord, delayMs: number): Promise<void> {
    for (let wait = delayMs; ; wait = RETRY_MS) {
      await sleep(wait);
      if (this.stopped.signal.aborted) return;
      if ((await this.deliver(event).catch(() => 503)) < 300) return;
    }
  }

  private random(): number {
    this.seed = (this.seed * 48_271) % 2_147_483_647;
    return this.seed / 2_147_483_647;
  }
}
