import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { appendFileSync, chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { findPostgres } from "../../scripts/find-programs.js";
import { serverUser } from "./daemon";
import { freePort } from "./ports";

export interface Cluster {
  /** Of its `postgres` database. */
  url: string;
  port: number;
  /** The folder of PostgreSQL's programs. */
  programs: string;
  /** Stops it without a checkpoint, as a power cut would, so that the next start has to recover. */
  crash(): Promise<void>;
  start(): Promise<void>;
  remove(): Promise<void>;
}

interface ClusterOptions {
  /** Leaves fsync on. */
  durable?: boolean;
  settings?: string[];
  /** To write in its data folder, by name. */
  files?: Record<string, string>;
  /** The address of a server that it is to copy and then follow. */
  replicaOf?: string;
}

/** A PostgreSQL server of the tests' own, on loopback. */
export async function startCluster({
  durable = false,
  settings = [],
  files = {},
  replicaOf,
}: ClusterOptions = {}): Promise<Cluster> {
  const programs = findPostgres();
  if (!programs) throw new Error("PostgreSQL is not installed: there is no initdb on PATH or in /usr/lib/postgresql.");
  const folder = mkdtempSync(join(tmpdir(), "farebox-postgres-"));
  const data = join(folder, "data");
  const user = serverUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const run = (program: string, ...args: string[]) =>
    promisify(execFile)(join(programs, program), ["-D", data, ...args], { cwd: folder, ...user });

  const port = await freePort();
  const password = replicaOf ? new URL(replicaOf).password : randomUUID();
  appendFileSync(join(folder, "password"), password);
  const access = ["-U", "postgres", "-A", "password", `--pwfile=${join(folder, "password")}`];
  if (replicaOf) await run("pg_basebackup", "-d", replicaOf, "--write-recovery-conf", "--checkpoint=fast", "--no-sync");
  else await run("initdb", ...access, "-E", "UTF8", "--no-locale", "--no-sync");
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(data, name), text, { mode: 0o600 });
    if (user) chownSync(join(data, name), user.uid, user.gid);
  }
  const lines = [`port = ${port}`, "listen_addresses = '127.0.0.1'", "unix_socket_directories = ''"];
  lines.push("max_connections = 300", `fsync = ${durable ? "on" : "off"}`, ...settings);
  appendFileSync(join(data, "postgresql.conf"), `${lines.join("\n")}\n`);

  const start = async () => void (await run("pg_ctl", "start", "-w", "-t", "120", "-l", join(folder, "log")));
  const crash = async () => void (await run("pg_ctl", "stop", "-w", "-m", "immediate"));
  await start();
  return {
    ...{ port, programs, start, crash },
    url: `postgresql://postgres:${password}@127.0.0.1:${port}/postgres`,
    async remove() {
      await crash().catch(() => undefined);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export async function querySql(url: string, text: string, values?: unknown[]): Promise<pg.QueryResultRow[]> {
  const client = new pg.Client(url);
  client.on("error", () => undefined);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Makes an empty database on the cluster at `clusterUrl`, and gives its address. */
export async function createDatabase(clusterUrl: string): Promise<string> {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await querySql(clusterUrl, `CREATE DATABASE ${name}`);
  return new URL(name, clusterUrl).href;
}
