import type { CatalogAnswer } from "@/lib/api/seller/catalog";
import { checkCatalog } from "@/lib/catalog/format/parse-catalog";
import { readCatalogSource } from "@/lib/catalog/presets";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { type Environment, packageRoot } from "@/lib/kit/environment";
import { isFareboxError } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { Failure } from "./failure";
import { writeFile } from "./files";
import type { Remote } from "./remote";
import { readSome } from "./settings";

/** The file or preset that was given, or else the one that `serve` would start with. */
export function catalogName(environment: Environment, given: string | undefined): string {
  return given ?? readSome(environment, "FAREBOX_CATALOG").FAREBOX_CATALOG;
}

export function loadCatalog(name: string, maxBytes?: number): Catalog {
  const { catalog, mistakes } = checkCatalog(readCatalogSource(name, packageRoot(), maxBytes));
  if (!catalog) throw refusal(name, mistakes);
  return catalog;
}

export function checkFile(environment: Environment, name: string): void {
  const { FAREBOX_MAX_CATALOG_BYTES } = readSome(environment, "FAREBOX_MAX_CATALOG_BYTES");
  const { plans, operations, warnings } = loadCatalog(name, FAREBOX_MAX_CATALOG_BYTES);
  for (const warning of warnings) console.error(placed(name, warning, "warning: "));
  console.log(`${name} is valid: ${formatCount(plans.size, "plan")}, ${formatCount(operations.size, "operation")}.`);
}

export async function pullCatalog(remote: Remote, file: string | undefined): Promise<void> {
  const { source, version } = await remote.call<CatalogAnswer>("GET", "/catalog");
  if (file) writeFile(file, source);
  else process.stdout.write(source);
  console.error(`Pulled version ${version}${file ? ` into ${file}` : ""}.`);
}

export async function pushCatalog(
  remote: Remote,
  name: string,
  { note, basedOn }: { note?: string; basedOn?: string },
): Promise<void> {
  const { source } = loadCatalog(name);
  const live = await remote.call<CatalogAnswer>("GET", "/catalog");
  const query = new URLSearchParams({ ...(note && { note }), ...(basedOn && { based_on: basedOn }) });
  const published = await remote.call<CatalogAnswer>("PUT", `/catalog?${query}`, source).catch((error: unknown) => {
    throw isFareboxError(error, "invalid_catalog") ? refusal(name, error.details.mistakes as Mistake[]) : error;
  });
  for (const warning of published.warnings) console.error(placed(name, warning, "warning: "));
  const { version } = published;
  console.log(
    version === live.version ? `Version ${version} is this catalog already.` : `Published version ${version}.`,
  );
}

function refusal(name: string, mistakes: readonly Mistake[]): Failure {
  const lines = mistakes.map((mistake) => placed(name, mistake));
  return new Failure([...lines, `${name} has ${formatCount(mistakes.length, "mistake")}.`].join("\n"));
}

/** In the form that editors and terminals turn into a link. */
function placed(name: string, { line, column, path, message }: Mistake, label = ""): string {
  return `${name}:${line}:${column}: ${label}${path ? `${path}: ` : ""}${message}`;
}
