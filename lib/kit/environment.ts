import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseEnvFile } from "./env-file";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The environment, then `.env` in the working folder. An empty value counts as unset. */
export function readEnvironment(): Environment {
  const file = existsSync(".env") ? parseEnvFile(readFileSync(".env")) : [];
  const entries = [...file, ...Object.entries(process.env)];
  return Object.fromEntries(entries.filter(([, value]) => value?.trim()));
}

/** Sets what a library can only be told through the environment. */
export function exportSettings(values: Readonly<Record<string, string>>): void {
  Object.assign(process.env, values);
}

/** The folder that holds Farebox's migrations, presets and built pages, in a checkout or an installed package. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "prisma", "migrations"))) {
    if (dirname(folder) === folder) throw new Error("Farebox's own files are missing. Install it again.");
    folder = dirname(folder);
  }
  return folder;
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8")) as { version: string }).version;
}
