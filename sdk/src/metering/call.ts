import { setTimeout as sleep } from "node:timers/promises";
import { FareboxError } from "../errors.js";
import type { Transport } from "../transport.js";
import { BodyReader } from "./body-reader.js";
import { EventPicker } from "./event-picker.js";
import { UNAVAILABLE } from "./own-answers.js";
import {
  type Answer,
  type Caller,
  type EndRequest,
  type EndStep,
  type HeaderChanges,
  type OpenCall,
  type SendBody,
  SMALL_BODY_BYTES,
  type Stream,
} from "./protocol.js";
import { relayBody } from "./relay-body.js";
import { StreamWatch } from "./stream-watch.js";
import { UsageFilter } from "./usage-filter.js";

/** What a call needs of its meter. */
export interface CallHost {
  transport: Transport;
  hangUpGraceMs: number;
  servesDespite(error: unknown): boolean;
  shaped(own: Answer): Answer;
  report(error: unknown): void;
}

/** A handler's answer as any framework gives it. */
export interface Outgoing {
  status: number;
  headers: Record<string, string>;
  body: ReadableStream<Uint8Array> | null;
}

/** A handler's answer goes through this before it is sent, to be charged or replaced. */
export interface Checkpoint {
  caller: Caller | null;
  /** Charges the answer, and gives what to send to the caller. It never throws. */
  finish(outgoing: Outgoing): Promise<Delivery>;
  /** Ends the call at no charge, after its handler has thrown. */
  fail(): Promise<void>;
  /** Reverses the charge of an answer that other middleware has replaced with 304. */
  notModified(): Promise<void>;
}

export type Delivery =
  Answer | { next: "pass"; headers: HeaderChanges; body: Buffer<ArrayBuffer> | ReadableStream<Uint8Array> };

/** How long an answer is read on for its price, once its caller has hung up. */
const MAX_DRAIN_MS = 5 * 60_000;
/** A stream's first event waits this long at most for Farebox to record that the stream has begun. */
const RECORD_WAIT_MS = 1000;
const STREAM_TYPE = /^\s*(text\/event-stream|application\/(x-)?(ndjson|jsonl))/i;
/** The waits between attempts to tell Farebox how a call ended: about half an hour in all. */
const RETRY_WAITS_MS = [500, 1000, 2000, 4000, 8000, 15_000, ...Array<number>(60).fill(30_000)];

/** A call that Farebox has let in, from its hold to its charge. */
export class Call implements Checkpoint {
  readonly caller: Caller;
  private readonly heartbeat: NodeJS.Timeout;
  private body: BodyReader | null = null;
  private grace: NodeJS.Timeout | undefined;
  /** What a stream that is priced by its events has had so far. */
  private progress: (() => EndRequest) | null = null;
  private concluded = false;
  private readonly startedAt = performance.now();
  private sentBytes = 0;

  constructor(
    private readonly host: CallHost,
    private readonly open: OpenCall,
    private readonly hungUp: AbortSignal,
    private readonly requestBytes: number | undefined,
  ) {
    this.caller = open.caller;
    // The hold is short, so that credits and the place in flight come back soon if this process dies.
    this.heartbeat = setInterval(() => this.extend(), open.extend_every_seconds * 1000).unref();
  }

  async finish({ status, headers, body: stream }: Outgoing): Promise<Delivery> {
    const body = new BodyReader(stream);
    this.body = body;
    if (this.hungUp.aborted) this.startGrace();
    else this.hungUp.addEventListener("abort", () => this.startGrace());
    const { "set-cookie": _, ...shared } = headers;
    const request: EndRequest = { status, headers: shared, body_bytes: null, reads_ndjson: true };
    if (this.open.rpc_id) request.rpc_id = this.open.rpc_id;

    let step: Exclude<EndStep, SendBody>;
    try {
      step = await this.end(request, body);
    } catch (error) {
      // The charge may have been made. It stands only if the caller gets the answer.
      const serve = this.host.servesDespite(error);
      void this.conclude(serve ? "release" : "cancel");
      request.keep_in_flight = false;
      step = serve ? { next: "pass", headers: {} } : this.host.shaped(UNAVAILABLE);
    }
    if (step.next === "stream") return { next: "pass", headers: step.headers, body: this.stream(step, request, body) };
    if (step.next === "measure") return { next: "pass", headers: step.headers, body: this.measure(request, body) };
    const release = request.keep_in_flight;
    if (step.next === "answer" || !release) clearInterval(this.heartbeat);
    if (step.next === "answer") {
      body.cancel();
      return step;
    }
    if (step.body !== undefined) return { next: "pass", headers: step.headers, body: Buffer.from(step.body, "base64") };
    const watch = step.watch && new StreamWatch(new EventPicker(step.watch), headers);
    if (body.ended && !release && !watch) return { next: "pass", headers: step.headers, body: body.ahead() };
    const length = Number(headers["content-length"]);
    return { next: "pass", headers: step.headers, body: this.relayCharged(body, { length, release, watch }) };
  }

  notModified(): Promise<void> {
    return this.conclude("cancel", { status: 304 });
  }

  /** Farebox is told if the handler breaks its answer off, or if a stream has no event, and then reverses the charge. */
  private relayCharged(
    body: BodyReader,
    { length, release, watch }: { length: number; release?: boolean; watch?: StreamWatch },
  ): ReadableStream<Uint8Array> {
    return relayBody(body, {
      hungUp: this.hungUp,
      length,
      onChunk: (chunk) => watch?.add(chunk),
      onEnd: async () => {
        const cutOff = body.failure !== null;
        const events = watch?.finish(cutOff);
        if (!body.failure?.cancelled && (cutOff || events === 0))
          await this.conclude("release", { cut_off: cutOff, events });
        else if (release) await this.conclude("release");
      },
    });
  }

  fail(): Promise<void> {
    return this.conclude("end", { status: 500, headers: {}, body_bytes: null, cut_off: true });
  }

  private async end(request: EndRequest, body: BodyReader): Promise<Exclude<EndStep, SendBody>> {
    // An answer that fails before its first byte costs nothing. A stream's first event is not waited for.
    if (!STREAM_TYPE.test(request.headers["content-type"] ?? "")) await body.fill(0);
    await body.peek(SMALL_BODY_BYTES);
    let sendUpTo = this.open.reads_answer ? SMALL_BODY_BYTES : 0;
    for (let asked = 0; asked < 3; asked++) {
      if (body.ended || (asked > 0 && body.bytes > sendUpTo)) request.body_bytes = body.bytes;
      if (body.ended && body.bytes <= sendUpTo) request.body = body.ahead().toString("base64");
      request.cut_off = body.failure !== null;
      request.keep_in_flight = this.open.counts_in_flight && !body.ended;
      request.measured = this.measured();
      const step = await this.send<EndStep>("end", request);
      if (step.next === "answer" || step.next === "pass" || step.next === "stream" || step.next === "measure")
        return step;
      sendUpTo = step.max_bytes;
      await body.fill(sendUpTo);
    }
    throw new Error("Farebox did not say what to do with the answer. Check that the SDK is as new as the server.");
  }

  private stream(rules: Stream, { status, headers }: EndRequest, body: BodyReader): ReadableStream<Uint8Array> {
    const picker = new EventPicker(rules);
    const progress = (): EndRequest => ({
      status,
      headers,
      body_bytes: null,
      events: picker.kept(),
      tally: picker.tally,
      measured: this.measured(),
    });
    return relayBody(body, {
      hungUp: this.hungUp,
      onChunk: async (chunk) => {
        picker.add(chunk);
        if (this.progress || picker.tally.events === 0) return;
        this.progress = progress;
        await Promise.race([this.extend(), sleep(RECORD_WAIT_MS, null, { ref: false })]);
      },
      filter: this.open.hides_usage && rules.format === "sse" ? new UsageFilter() : undefined,
      onSend: (bytes) => this.countSent(bytes),
      onGone: () => (this.open.cancels_on_hang_up ? body.cancel() : this.startGrace()),
      onEnd: () => {
        const cutOff = body.failure !== null;
        picker.finish({ cutOff });
        return this.conclude("end", { ...progress(), cut_off: cutOff });
      },
    });
  }

  /** Passes on a download that is priced by its bytes or its time. A caller who leaves pays for their part. */
  private measure({ status, headers }: EndRequest, body: BodyReader): ReadableStream<Uint8Array> {
    const progress = (): EndRequest => ({ status, headers, body_bytes: null, events: [], measured: this.measured() });
    return relayBody(body, {
      hungUp: this.hungUp,
      length: Number(headers["content-length"]),
      onSend: (bytes) => {
        this.countSent(bytes);
        if (this.progress) return;
        this.progress = progress;
        if (!body.ended) void this.extend();
      },
      onEnd: () => this.conclude("end", { ...progress(), cut_off: body.failure !== null && !body.failure.cancelled }),
    });
  }

  private countSent(bytes: number): void {
    this.sentBytes += bytes;
  }

  private measured(): EndRequest["measured"] {
    if (!this.open.measures) return undefined;
    const milliseconds = Math.ceil(performance.now() - this.startedAt);
    return { request_bytes: this.requestBytes, response_bytes: this.sentBytes, milliseconds };
  }

  /** Many handlers stop writing when their caller hangs up, without ending their answer. */
  private startGrace(): void {
    const { body } = this;
    if (this.grace || !body || body.ended || body.failure) return;
    const grace = setTimeout(() => body.cancel(), this.host.hangUpGraceMs).unref();
    const deadline = performance.now() + MAX_DRAIN_MS;
    this.grace = grace;
    body.onChunk = () => (performance.now() < deadline ? grace.refresh() : body.cancel());
  }

  private async extend(): Promise<void> {
    // If the caller has gone and the handler has not answered, the hold is left to expire. A late answer is still charged.
    if (this.hungUp.aborted && !this.body) clearInterval(this.heartbeat);
    else
      await this.send("extend", this.progress?.()).catch((error: unknown) => this.concluded || this.host.report(error));
  }

  /** Tells Farebox how the call ended. Resolves after the first try, and keeps trying if that fails. */
  private async conclude(action: "end" | "release" | "cancel", request?: object, tries = 0): Promise<void> {
    this.concluded = true;
    clearInterval(this.heartbeat);
    try {
      await this.send(action, request);
    } catch (error) {
      const again =
        tries < RETRY_WAITS_MS.length && error instanceof FareboxError && (error.unreachable || error.status === 500);
      if (again) setTimeout(() => this.conclude(action, request, tries + 1), RETRY_WAITS_MS[tries]).unref();
      if (tries === 0 || !again) this.host.report(error);
    }
  }

  private send<Step>(action: string, body?: object): Promise<Step> {
    return this.host.transport.send("POST", `/calls/${this.open.id}/${action}`, { body });
  }
}
