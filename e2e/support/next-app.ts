import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { eventually } from "./eventually";
import { send } from "./http";
import { freePort } from "./ports";
import { root } from "./root";

/** A production build of a Next app, which has the SDK as a built package. It lies in the project, to find Next. */
export async function startNextApp(source: string, settings: object, port?: number) {
  const url = `http://127.0.0.1:${port ?? (await freePort())}`;
  const folder = mkdtempSync(join(root, ".farebox-next-"));
  const installed = join(folder, "node_modules", "farebox-sdk");
  const next = join(root, "node_modules/next/dist/bin/next");
  const env = { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1", ...settings };
  const run = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd: folder, env }).catch((error) => {
      rmSync(folder, { recursive: true, force: true });
      throw new Error(`${error.message}\n${error.stdout}`);
    });
  cpSync(join(root, source), folder, { recursive: true });
  cpSync(join(root, "sdk/package.json"), join(installed, "package.json"));
  // `npm test` checks the types once for the whole project.
  const config = { turbopack: { root: root }, typescript: { ignoreBuildErrors: true } };
  writeFileSync(join(folder, "next.config.js"), `export default ${JSON.stringify(config)};`);
  await run(
    join(root, "node_modules/typescript/bin/tsc"),
    "-p",
    join(root, "sdk"),
    "--noCheck",
    "--outDir",
    join(installed, "dist"),
  );
  await run(next, "build");

  const child = spawn(process.execPath, [next, "start", "-H", "127.0.0.1", "-p", new URL(url).port], {
    cwd: folder,
    env,
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  const close = async () => {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  await eventually(() => send(url, "GET", "/")).catch((error) => close().then(() => Promise.reject(error)));
  return { url, close };
}
