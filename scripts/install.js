// This file runs before any package is installed, so it imports only Node's own modules.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/** @type {(file: string) => Record<string, { version: string, optional?: boolean, devOptional?: boolean }>} */
const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {});

/**
 * Runs `npm ci`, unless node_modules has every package of the lockfile at its version.
 * @returns {void}
 */
export function install() {
  const installed = packagesIn("node_modules/.package-lock.json");
  const isComplete = Object.entries(packagesIn("package-lock.json")).every(([path, wanted]) =>
    installed[path] ? installed[path].version === wanted.version : !path || wanted.optional || wanted.devOptional,
  );
  if (isComplete) return;
  console.error("Installing packages…");
  execSync("npm ci --include=dev --ignore-scripts --loglevel=error", { stdio: ["ignore", "ignore", "inherit"] });
}
