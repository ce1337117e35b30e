import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { lock } from "proper-lockfile";
import { nameActions } from "./name-actions.js";

/** Runs an installed tool, which may not report home or look for updates. Generating Prisma's client needs no engine. */
export const run = execa({
  preferLocal: true,
  localDir: new URL("..", import.meta.url),
  env: {
    NEXT_TELEMETRY_DISABLED: "1",
    CHECKPOINT_DISABLE: "1",
    PRISMA_HIDE_UPDATE_MESSAGE: "1",
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    REDOCLY_TELEMETRY: "off",
    REDOCLY_SUPPRESS_UPDATE_NOTICE: "true",
  },
});

const NOT_SOURCE = /\.test\.tsx?$|[\\/](generated|testing)[\\/]/;
const ESBUILD = `cli=lib/cli/main.ts --outdir=dist --bundle --splitting --packages=external --platform=node
  --format=esm --target=node20`.split(/\s+/);

/** Each step also depends on the sources of the steps before it. */
const STEPS = {
  client: {
    says: "Generating the database client",
    output: "lib/kit/generated",
    sources: ["prisma/schema", "package-lock.json"],
    make: () => run`prisma generate`,
  },
  server: {
    says: "Building the server",
    output: "dist",
    sources: ["lib", "sdk/src", "package.json", "tsconfig.json", "scripts/build.js"],
    make() {
      rmSync("dist", { recursive: true, force: true });
      return run`esbuild ${ESBUILD} ${"--banner:js=#!/usr/bin/env node"}`;
    },
  },
  pages: {
    says: "Building the pages, which takes a minute or two",
    output: ".next",
    sources: ["app", "components", "next.config.js", "postcss.config.js"],
    async make(/** @type {string} */ hash) {
      // This key is random unless given, so two builds of one commit would differ. It need not be secret: it encrypts
      // the values that an inline action closes over, and there are none.
      const key = Buffer.from(hash, "hex").toString("base64");
      const env = {
        NODE_ENV: "production",
        NEXT_SERVER_ACTIONS_ENCRYPTION_KEY: key,
        PAGES_BUILD_ID: hash.slice(0, 20),
      };
      // A Turbopack build has symbolic links, which `npm pack` drops.
      await run({ env })`next build --webpack`;
      nameActions(".next", hash);
    },
  },
};

/**
 * Makes each step up to `last` whose sources have changed. Its output keeps their hash in a file named `.stamp`.
 * @param {keyof typeof STEPS} last
 * @returns {Promise<void>}
 */
export async function build(last) {
  for (const [name, { says, output, make }] of Object.entries(STEPS)) {
    const [stamp, hash] = [join(output, ".stamp"), hashSources(name)];
    const isStale = () => !existsSync(stamp) || readFileSync(stamp, "utf8") !== hash;
    if (isStale()) {
      // Two starts at once must not build over each other.
      const retries = { retries: 3600, factor: 1, minTimeout: 500 };
      const unlock = await lock(`.farebox-${name}`, { realpath: false, retries });
      if (isStale()) {
        console.error(`${says}…`);
        rmSync(stamp, { force: true });
        await make(hash);
        writeFileSync(stamp, hash);
      }
      await unlock();
    }
    if (name === last) return;
  }
}

/**
 * Hashes the contents of a step's sources, since a checkout changes their times.
 * @param {string} step
 * @returns {string}
 */
export function hashSources(step) {
  const hash = createHash("sha256");
  const steps = Object.values(STEPS).slice(0, Object.keys(STEPS).indexOf(step) + 1);
  for (const path of steps.flatMap(({ sources }) => sources).filter(existsSync)) {
    const names = statSync(path).isDirectory() ? readdirSync(path, { recursive: true, encoding: "utf8" }) : [""];
    for (const file of names.map((name) => join(path, name)).sort()) {
      if (!NOT_SOURCE.test(file) && statSync(file).isFile()) hash.update(`${file}\0`).update(readFileSync(file));
    }
  }
  return hash.digest("hex");
}
