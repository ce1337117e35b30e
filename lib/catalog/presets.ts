import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { FareboxError, isFareboxError, messageOf } from "@/lib/kit/errors";
import { decodeCatalog } from "./format/parse-catalog";
import { MAX_CATALOG_BYTES } from "./limits";
import { describeTooLarge, listed } from "./words";

export const PRESET_NAMES = ["property-data", "company-records", "permit-search", "language-model", "prepaid"] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

export function isPresetName(name: string): name is PresetName {
  return PRESET_NAMES.some((preset) => preset === name);
}

/** The text of a preset in the package at `root`, or of a file, whose path is relative to the working folder. */
export function readCatalogSource(nameOrPath: string, root: string, maxBytes = MAX_CATALOG_BYTES): string {
  const path = isPresetName(nameOrPath) ? join(root, "catalogs", `${nameOrPath}.yaml`) : nameOrPath;
  try {
    if (statSync(path).size > maxBytes)
      throw new FareboxError("invalid_catalog", describeTooLarge(maxBytes), { mistakes: [] });
    return decodeCatalog(readFileSync(path));
  } catch (cause) {
    if (isFareboxError(cause)) throw new FareboxError(cause.code, `${nameOrPath}: ${cause.message}`, cause.details);
    const reason =
      cause instanceof Error && "code" in cause && cause.code === "ENOENT" ? "there is no such file" : messageOf(cause);
    const message = `The catalog "${nameOrPath}" cannot be read: ${reason}. Give the path of a YAML or JSON file, or a preset: ${listed(PRESET_NAMES)}.`;
    throw new FareboxError("invalid_catalog", message, { mistakes: [] }, { cause });
  }
}
