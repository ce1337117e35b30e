import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { readSettings } from "@/lib/kit/settings";
import type { Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { type Cluster, createDatabase, querySql } from "../support/postgres";
import { type FareboxProcess, spawnFarebox } from "../support/spawn-farebox";
import type { Load, Tally } from "./load-generator";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export const ADMIN = "admin@example.com";
const SETTINGS = {
  FAREBOX_CATALOG: here("catalog.yaml"),
  FAREBOX_SECRET: "a-secret-for-the-benchmark-and-nothing-else",
  FAREBOX_TEST_CLOCK: "",
  FAREBOX_ADMIN_EMAILS: ADMIN,
  FAREBOX_CUSTOMER_API_PER_MINUTE: "1000000000",
};

interface Options {
  seconds: number;
  rounds: number;
  pages: "built" | "off";
  nodeOptions: string[];
  /** The folder of another checkout, whose build takes turns with this one's. */
  against: string | undefined;
}

/** The processes and databases of one part of the benchmark. */
export class Rig {
  private readonly endings: (() => unknown)[] = [];
  private generator: ChildProcess | undefined;

  constructor(
    private readonly cluster: Cluster,
    readonly options: Options,
  ) {}

  async database(): Promise<string> {
    const url = await createDatabase(this.cluster.url);
    this.endings.push(() => querySql(this.cluster.url, `DROP DATABASE ${new URL(url).pathname.slice(1)} (FORCE)`));
    return url;
  }

  /** The production build. It serves a page first, since Next then slows every promise in the process. */
  async farebox(databaseUrl: string, env: Record<string, string> = {}, checkout?: string): Promise<FareboxProcess> {
    const { pages, nodeOptions } = this.options;
    const farebox = await spawnFarebox({
      pages,
      nodeOptions,
      checkout,
      env: { ...SETTINGS, DATABASE_URL: databaseUrl, ...env },
    });
    this.endings.push(() => farebox.kill("SIGTERM").then(farebox.stop));
    if (pages === "built") await (await fetch(`${farebox.url}/pricing`)).text();
    return farebox;
  }

  /** Farebox's own code in this process, to prepare what is measured. */
  async withRuntime<T>(url: string, work: (runtime: Runtime) => Promise<T>, time?: () => Instant): Promise<T> {
    const runtime = await openRuntime(
      readSettings({ ...SETTINGS, DATABASE_URL: url, FAREBOX_LOG_LEVEL: "error" }),
      time,
    );
    return work(runtime).finally(runtime.close);
  }

  /** Starts one of the files in servers/, and gives its port. */
  async server(name: string, ...args: string[]): Promise<number> {
    return (await this.start(`servers/${name}.ts`, args))[1] as number;
  }

  async load(load: Load): Promise<Tally> {
    this.generator ??= (await this.start("load-generator.ts", []))[0];
    this.generator.send(load);
    const [tally] = (await once(this.generator, "message")) as [Tally];
    if (tally.failure) throw new Error(`A call failed: ${tally.failure}`);
    return tally;
  }

  atEnd(ending: () => unknown): void {
    this.endings.push(ending);
  }

  async end(): Promise<void> {
    for (const ending of this.endings.reverse()) await ending();
  }

  private async start(file: string, args: string[]): Promise<[ChildProcess, unknown]> {
    const child = fork(here(file), args, { execArgv: ["--import", "tsx"] });
    this.endings.push(() => child.kill());
    const died = once(child, "exit").then(() => Promise.reject(new Error(`${file} ended`)));
    died.catch(() => undefined);
    return [child, (await Promise.race([once(child, "message"), died]))[0]];
  }
}
