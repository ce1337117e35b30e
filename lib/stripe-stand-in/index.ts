// The stand-in imitates the parts of Stripe that Farebox uses, so that tests and the demo need no Stripe account.
// It may touch only loopback and its own state file, and knows nothing of billing.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { advance } from "./advance";
import { assemble, type BareStandIn } from "./assemble";
import type { Delivery } from "./courier";
import { serve } from "./front";
import { Records } from "./records";
import { loadRecords, saveRecords } from "./state-file";
import type { AccountSettings } from "./world";

export type { BareStandIn } from "./assemble";
export type { CardKind } from "./records";
export { REHEARSAL_PATH, type Subscribed, type Subscriber } from "./rehearsal";

const TICK_MS = 60_000;

export interface StandInOptions extends Partial<AccountSettings> {
  port?: number;
  /** Farebox's `/api/stripe/webhook`, on loopback. Events wait until it is given, here or to `sendEventsTo`. */
  webhookUrl?: string;
  delivery?: Delivery;
  /** Keeps everything in this file between runs. */
  stateFile?: string;
}

/** The stand-in on a loopback port, with its pages and its webhook deliveries. */
export interface StandIn extends BareStandIn {
  sendEventsTo(webhookUrl: string): void;
  close(): Promise<void>;
}

/** A stand-in with no socket and no timer, which holds every event and needs no closing. */
export function createStandIn(settings: Partial<AccountSettings> = {}): BareStandIn {
  const { standIn } = assemble(new Records(), "http://stand-in.invalid", settings);
  standIn.events.delivery = "held";
  return standIn;
}

export async function startStandIn(options: StandInOptions = {}): Promise<StandIn> {
  const { port = 0, webhookUrl, delivery = "prompt", stateFile, ...settings } = options;
  const records = stateFile ? loadRecords(stateFile) : new Records();
  const eventsUrl = webhookUrl ? loopbackOnly(webhookUrl) : null;
  let savedEvents = 0;
  // An import makes thousands of reads, so a read saves the file only if it made events, as a renewal that fell due does.
  const save = (onlyRead = false): void => {
    if (!stateFile) return;
    const events = Object.keys(records.events).length;
    if (!onlyRead || events !== savedEvents) saveRecords(stateFile, records);
    savedEvents = events;
  };

  const server = createServer(
    (request, response) => void serve(front, request, response).then(() => save(request.method === "GET")),
  );
  await once(server.listen(port, "127.0.0.1"), "listening");
  const { standIn, front } = assemble(records, `http://127.0.0.1:${(server.address() as AddressInfo).port}`, settings);
  const events = Object.assign(standIn.events, { delivery, url: eventsUrl });
  const ticker = setInterval(() => advance(front.world), TICK_MS).unref();

  return {
    ...standIn,
    sendEventsTo(url) {
      events.url = loopbackOnly(url);
    },
    async close() {
      clearInterval(ticker);
      events.stop();
      server.close().closeAllConnections();
      await once(server, "close");
      save();
    },
  };
}

function loopbackOnly(url: string): string {
  if (["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname)) return url;
  throw new Error(`The stand-in sends events to this machine only, not to ${url}.`);
}
