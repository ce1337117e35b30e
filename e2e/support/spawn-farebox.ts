import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Client, clientOf } from "./client";
import { eventually } from "./eventually";
import { send } from "./http";
import { root } from "./root";
import { makeSite, type SiteOptions } from "./site";

export interface SpawnOptions extends SiteOptions {
  /** "built" needs `npm run build` first. */
  pages?: "built" | "live" | "off";
  /** For Node itself, such as a cap on its memory. */
  nodeOptions?: string[];
  /** The folder of another checkout, whose build is run in place of this one's. */
  checkout?: string;
}

export interface FareboxProcess extends Client {
  readonly pid: number;
  /** All that it has printed, over every start. */
  readonly log: string;
  /** Starts it again on the same ports and data, and waits until it is healthy. */
  start(): Promise<void>;
  /** Gives the exit code, once it has ended. */
  kill(signal?: NodeJS.Signals): Promise<number | null>;
  stop(): Promise<void>;
}

const children = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
});

/** The built server, as a process of its own. */
export async function spawnFarebox(options: SpawnOptions = {}): Promise<FareboxProcess> {
  const site = await makeSite(options);
  const args = [
    ...(options.nodeOptions ?? []),
    join(options.checkout ?? root, "dist", "cli.js"),
    "serve",
    "--pages",
    options.pages ?? "off",
  ];
  let child: ChildProcess;
  let ended: Promise<unknown[]>;
  let log = "";

  const farebox: FareboxProcess = {
    ...clientOf(site),
    get pid() {
      return child.pid ?? 0;
    },
    get log() {
      return log;
    },
    async start() {
      // Outside the checkout, so that a developer's .env is not read.
      const env = { PATH: process.env.PATH, NODE_ENV: "production" as const, ...site.env };
      const started = spawn(process.execPath, args, { cwd: options.pages === "live" ? root : tmpdir(), env });
      child = started;
      children.add(started);
      ended = once(started, "close").finally(() => children.delete(started));
      for (const stream of [started.stdout, started.stderr]) stream.on("data", (chunk) => (log += chunk));
      const isHealthy = async () => (await send(site.url, "GET", "/api/health")).status === 200;
      await eventually(async () => !children.has(started) || (await isHealthy()), 180_000);
      if (!children.has(started)) throw new Error(`Farebox did not start:\n${log}`);
    },
    async kill(signal = "SIGKILL") {
      child.kill(signal);
      return (await ended)[0] as number | null;
    },
    async stop() {
      await farebox.kill();
      await site.remove();
    },
  };
  await farebox.start().catch(async (error) => {
    await farebox.stop();
    throw error;
  });
  return farebox;
}
