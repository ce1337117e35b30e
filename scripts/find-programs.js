// The programs that the tests need and npm does not install.
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import which from "which";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
/** The headless shell comes first, since it needs less processor time than the whole browser. */
const CHROMIUMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** @returns {string | null} the folder of PostgreSQL's programs: one on PATH, or else Debian's newest */
export function findPostgres() {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const debian = versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, "bin"));
  const initdb = which.sync("initdb", { nothrow: true, path: [process.env.PATH, ...debian].join(delimiter) });
  return initdb && dirname(realpathSync(initdb));
}

/**
 * Debian puts servers in /usr/sbin, which only root has on PATH.
 * @param {string} name
 * @returns {string | null}
 */
export function findServer(name) {
  return which.sync(name, { nothrow: true, path: [process.env.PATH, "/usr/sbin"].join(delimiter) });
}

/** @returns {string | undefined} FAREBOX_CHROMIUM, or else the first Chromium on PATH */
export function findChromium() {
  return process.env.FAREBOX_CHROMIUM || CHROMIUMS.flatMap((name) => which.sync(name, { nothrow: true }) ?? [])[0];
}
