import Stripe from "stripe";
import { wallTime } from "@/lib/kit/time";
import { advance } from "./advance";
import { type Controls, controlsOf } from "./controls";
import { Courier } from "./courier";
import { type Front, fetchFrom, type Interceptor } from "./front";
import type { Resource } from "./permissions";
import type { Records } from "./records";
import { type AccountSettings, add, newId, type World } from "./world";

const WEBHOOK_SECRET = "whsec_stand_in";

const DEFAULTS: AccountSettings = {
  accountId: "acct_stand_in",
  live: false,
  billingMode: "flexible",
  afterRetries: "canceled",
  deadlineDays: 60,
  writeOffActivates: false,
  debitDays: 4,
};

/** A stateful imitation of the few parts of Stripe that Farebox uses, for tests and the demo. */
export interface BareStandIn extends Controls {
  url: string;
  /** The settings that point Farebox at the stand-in. */
  env: { STRIPE_SECRET_KEY: string; STRIPE_WEBHOOK_SECRET: string; STRIPE_API_URL: string };
  records: Records;
  /** The Stripe account's settings, which a test can change at any time. */
  settings: AccountSettings;
  /** The names of the API calls so far. */
  calls: string[];
  /** How many GET requests the API has had. */
  reads(): number;
  events: Courier;
  /** Reaches the API with no socket, for `Stripe.createFetchHttpClient`. */
  fetch: typeof fetch;
  /** The real SDK over `fetch`. Retries are off, since the SDK sleeps before each. */
  client(): Stripe["v1"];
  /** Stops the clock at `now`, or with null lets it follow real time, and runs the renewals that fall due. */
  setClock(now: Date | string | number | null): void;
  intercept(interceptor: Interceptor | null): void;
  /** Makes the key a restricted one, which may not write the resource, or by default not even read it. */
  denyPermission(resource: Resource, access?: "read" | "write"): void;
  allowPermission(resource: Resource): void;
}

export function assemble(
  records: Records,
  url: string,
  chosen: Partial<AccountSettings> = {},
): { standIn: BareStandIn; front: Front } {
  const settings = { ...DEFAULTS, ...chosen };
  const secretKey = `sk_${settings.live ? "live" : "test"}_stand_in`;
  const events = new Courier(WEBHOOK_SECRET);
  let stoppedAtMs: number | null = null;
  const world: World = {
    records,
    settings,
    url,
    webhookUrl: () => events.url,
    now: () => Math.floor((stoppedAtMs ?? wallTime()) / 1000),
    emit(type, object) {
      const envelope = { object: "event", api_version: Stripe.API_VERSION, livemode: settings.live } as const;
      const data = { object: structuredClone(object) };
      events.take(add(records.events, { id: newId("evt"), type, created: world.now(), data, ...envelope }));
    },
  };
  const front: Front = { world, secretKey, denials: new Map(), calls: [], reads: 0, interceptor: null };
  const fetch = fetchFrom(front);
  const standIn: BareStandIn = {
    ...controlsOf(world),
    url,
    records,
    settings,
    events,
    fetch,
    calls: front.calls,
    env: { STRIPE_SECRET_KEY: secretKey, STRIPE_WEBHOOK_SECRET: WEBHOOK_SECRET, STRIPE_API_URL: url },
    reads: () => front.reads,
    client() {
      const httpClient = Stripe.createFetchHttpClient(fetch);
      return new Stripe(secretKey, { httpClient, maxNetworkRetries: 0, telemetry: false }).v1;
    },
    setClock(now) {
      stoppedAtMs = now === null ? null : new Date(now).getTime();
      advance(world);
    },
    intercept(interceptor) {
      front.interceptor = interceptor;
    },
    denyPermission: (resource, access = "read") => void front.denials.set(resource, access),
    allowPermission: (resource) => void front.denials.delete(resource),
  };
  return { standIn, front };
}
