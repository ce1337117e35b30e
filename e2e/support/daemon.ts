import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findServer } from "../../scripts/find-programs.js";
import { eventually } from "./eventually";

/** PostgreSQL and PgBouncer refuse to run as root, so under root the tests' servers run as `postgres`. */
export function serverUser(): { uid: number; gid: number } | undefined {
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
}

/** Runs a server in a folder of its own that holds `files`, and waits for its port. The result stops it. */
export async function startDaemon(name: string, args: string[], files: Record<string, string>, port: number) {
  const program = findServer(name);
  if (!program) throw new Error(`${name} is not installed. On Debian or Ubuntu: apt-get install ${name}`);
  const [folder, user] = [mkdtempSync(join(tmpdir(), `farebox-${name}-`)), serverUser()];
  if (user) chownSync(folder, user.uid, user.gid);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  const child = spawn(program, args, { cwd: folder, ...user });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log = (log + chunk).slice(-2000)));
  await eventually(async () => {
    const socket = connect(port, "127.0.0.1");
    return child.exitCode !== null || (await once(socket, "connect").finally(() => socket.destroy()));
  });
  if (child.exitCode !== null) throw new Error(`${name} did not start:\n${log}`);
  return async (): Promise<void> => {
    child.kill("SIGKILL");
    await closed;
    rmSync(folder, { recursive: true, force: true });
  };
}
