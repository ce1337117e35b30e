import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hashSources, isInstalled } from "./freshness.js";
import { root, run, tool } from "./run.js";

const LOCK = join(root, ".farebox-build.lock");
const SCHEMA = ["prisma/schema", "package-lock.json"];
const SERVER = [...SCHEMA, "lib", "sdk/src", "package.json", "tsconfig.json", "scripts/prepare.js"];

/** Each step's stamp lies in its output and holds the hash of what that was made from. */
const STEPS = [
  {
    name: "client",
    says: "Generating the database client",
    stamp: "lib/kit/generated/.stamp",
    sources: SCHEMA,
    make: () => run([...tool("prisma"), "generate"], { quiet: true }),
  },
  { name: "server", says: "Building the server", stamp: "dist/.stamp", sources: SERVER, make: buildServer },
  {
    name: "pages",
    says: "Building the pages, which takes a minute or two",
    stamp: ".next/.stamp",
    sources: [...SERVER, "app", "components", "next.config.js", "postcss.config.js"],
    // A Turbopack build has symbolic links, which `npm pack` drops.
    make: () => run([...tool("next"), "build", "--webpack"], { quiet: true, env: { NODE_ENV: "production" } }),
  },
];

/**
 * Installs, then makes each step up to `last` that is out of date.
 * @param {"client" | "server" | "pages"} last
 * @returns {Promise<void>}
 */
export async function prepare(last) {
  const steps = STEPS.slice(0, STEPS.findIndex(({ name }) => name === last) + 1);
  if (isInstalled() && steps.every(isFresh)) return;
  await takeLock();
  try {
    if (!isInstalled()) {
      await make("Installing packages", () => run(["npm", "ci", "--include=dev", "--ignore-scripts"], { quiet: true }));
    }
    for (const step of steps.filter((each) => !isFresh(each))) {
      const hash = hashSources(step.sources);
      rmSync(join(root, step.stamp), { force: true });
      await make(step.says, step.make);
      writeFileSync(join(root, step.stamp), hash);
    }
  } finally {
    rmSync(LOCK, { force: true });
  }
}

/** @type {(step: { stamp: string, sources: string[] }) => boolean} */
function isFresh({ stamp, sources }) {
  return existsSync(join(root, stamp)) && readFileSync(join(root, stamp), "utf8") === hashSources(sources);
}

/** @type {(says: string, work: () => Promise<boolean>) => Promise<void>} */
async function make(says, work) {
  console.error(`${says}…`);
  if (!(await work())) throw new Error(`${says}: that failed, for the reason above.`);
}

/** @returns {Promise<boolean>} */
async function buildServer() {
  const { build } = await import("esbuild");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const { errors } = await build({
    absWorkingDir: root,
    entryPoints: { cli: "lib/cli/main.ts" },
    outdir: "dist",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    banner: { js: "#!/usr/bin/env node" },
  });
  return errors.length === 0;
}

/**
 * Two starts at once must not build over each other.
 * @returns {Promise<void>}
 */
async function takeLock() {
  for (;;) {
    try {
      return writeFileSync(LOCK, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    }
    await sleep(250);
    if (!isHeld()) rmSync(LOCK, { force: true });
  }
}

/** @returns {boolean} */
function isHeld() {
  try {
    const pid = Number(readFileSync(LOCK, "utf8"));
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "EPERM";
  }
}
