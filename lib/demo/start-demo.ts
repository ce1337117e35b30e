import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { SAMPLE_USERS } from "@/lib/access";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { type PresetName, readCatalogSource } from "@/lib/catalog/presets";
import { type Environment, packageRoot } from "@/lib/kit/environment";
import { messageOf, StartError } from "@/lib/kit/errors";
import { readSettings } from "@/lib/kit/settings";
import { DAY_MS, type Instant, wallTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import type { PagesMode } from "@/lib/server/serve-pages";
import { startServer } from "@/lib/server/start-server";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { OLDEST_DAYS } from "./cast";
import { type FirstCall, prepareFirstCall } from "./first-call";
import { playHistory } from "./history";
import { SampleApi } from "./sample-api";
import { SAMPLES } from "./samples";
import { showParameters } from "./show-parameters";

/** Anyone who reaches the demo can sign in, so no setting may open it to the network or point it at real data. */
const HONOURED = /^(PORT|FAREBOX_(GATEWAY_PORT|LOG_LEVEL|SERVICE_KEY|BRAND_\w+))$/;

export interface DemoOptions {
  preset: PresetName;
  pages?: PagesMode;
  /** Replaces the machine's clock. */
  timeSource?: () => Instant;
}

export interface Demo {
  runtime: Runtime;
  firstCall: FirstCall | null;
  /** How much history this start added. */
  daysPlayed: number;
  close(): Promise<void>;
}

export function demoFolder(environment: Environment, preset: PresetName): string {
  const dataDir = environment.FAREBOX_DATA_DIR;
  return resolve(dataDir ? join(dataDir, "demo") : ".farebox-demo", preset);
}

/** Farebox in front of a sample API and the Stripe stand-in, all on loopback, with its history brought up to date. */
export async function startDemo(environment: Environment, options: DemoOptions): Promise<Demo> {
  const { preset, pages, timeSource = wallTime } = options;
  const folder = demoFolder(environment, preset);
  const stripe = await startPayments(folder);
  const api = new SampleApi(SAMPLES[preset], parseCatalog(readCatalogSource(preset, packageRoot())));
  const upstreamUrl = await api.listen();
  const closeSamples = (): Promise<unknown> => Promise.all([api.close(), stripe.close()]);
  try {
    const settings = readSettings({
      FAREBOX_BRAND_NAME: api.sample.brand,
      FAREBOX_LOG_LEVEL: "warn",
      ...Object.fromEntries(Object.entries(environment).filter(([name]) => HONOURED.test(name))),
      ...stripe.env,
      HOST: "127.0.0.1",
      FAREBOX_DATA_DIR: folder,
      FAREBOX_CATALOG: preset,
      FAREBOX_UPSTREAM_URL: upstreamUrl,
      FAREBOX_UPSTREAM_SECRET: api.secret,
      FAREBOX_ADMIN_EMAILS: SAMPLE_USERS.admin,
    });
    // A new database publishes its catalog at this time, from which the whole story is then counted.
    let playedTime: Instant | null = timeSource() - OLDEST_DAYS * DAY_MS;
    const made: Pick<Demo, "firstCall" | "daysPlayed"> = { firstCall: null, daysPlayed: 0 };
    const prepare = async (runtime: Runtime): Promise<void> => {
      await showParameters(runtime, api.sample);
      made.daysPlayed = await playHistory({ runtime, api, stripe }, timeSource(), (at) => {
        playedTime = at;
      });
      playedTime = null;
      made.firstCall = await prepareFirstCall(runtime, api.sample);
    };
    const server = await startServer(
      { ...settings, demo: true },
      { pages, prepare, timeSource: () => playedTime ?? timeSource() },
    );
    stripe.sendEventsTo(`${settings.url}/api/stripe/webhook`);
    stripe.events.delivery = "prompt";
    if (timeSource === wallTime) stripe.setClock(null);
    return { runtime: server.runtime, ...made, close: () => server.close().finally(closeSamples) };
  } catch (error) {
    await closeSamples();
    throw error;
  }
}

/** The stand-in keeps its port where it can, since the links to earlier invoices name it. */
async function startPayments(folder: string): Promise<StandIn> {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new StartError(`The demo cannot make its data folder. Set FAREBOX_DATA_DIR to another. ${messageOf(error)}`);
  }
  const options = { stateFile: join(folder, "payments.json"), delivery: "held" } as const;
  const portFile = join(folder, "payments-port");
  const port = existsSync(portFile) ? Number(readFileSync(portFile, "utf8")) : 0;
  const stripe = await startStandIn({ ...options, port }).catch(() => startStandIn(options));
  if (!port) writeFileSync(portFile, new URL(stripe.url).port);
  return stripe;
}
