import { Clock } from "./clock";
import { type Database, openDatabase } from "./database";
import { createLog, type Log } from "./log";
import { Outbox } from "./outbox";
import type { Settings } from "./settings";
import type { Instant } from "./time";

/** The parts of the Runtime that need no catalog and no ledger. Commands such as `migrate` open only these. */
export interface Kit {
  settings: Settings;
  db: Database;
  prisma: Database["prisma"];
  clock: Clock;
  outbox: Outbox;
  log: Log;
  /** One instance per process under `name`, such as a client or a cache, made when first asked for. */
  shared<T>(name: string, create: () => T, close?: (instance: T) => unknown): T;
  close(): Promise<void>;
}

/** `timeSource` replaces the machine's clock, to make history or to skew one process. */
export async function openKit(settings: Settings, timeSource?: () => Instant): Promise<Kit> {
  const log = createLog(settings.logLevel);
  const db = await openDatabase(settings, log);
  const clock = new Clock(settings.testClock, timeSource);
  const instances = new Map<string, unknown>();
  const closers: (() => unknown)[] = [];
  return {
    settings,
    db,
    prisma: db.prisma,
    clock,
    outbox: new Outbox(clock),
    log,
    shared<T>(name: string, create: () => T, close?: (instance: T) => unknown): T {
      if (!instances.has(name)) {
        const instance = create();
        instances.set(name, instance);
        if (close) closers.push(() => close(instance));
      }
      return instances.get(name) as T;
    },
    async close() {
      await Promise.allSettled(closers.map(async (close) => close()));
      await db.close();
    },
  };
}
