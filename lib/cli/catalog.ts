import type { CatalogAnswer, ScheduledAnswer } from "@/lib/api/seller/catalog";
import type { PreviewAnswer } from "@/lib/api/seller/catalog-preview";
import { checkCatalog } from "@/lib/catalog/format/parse-catalog";
import { readCatalogSource } from "@/lib/catalog/presets";
import type { Catalog, Mistake } from "@/lib/catalog/types";
import { type Environment, packageRoot } from "@/lib/kit/environment";
import { isFareboxError, messageOf } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { checkMaxChange, previewText } from "./catalog-preview";
import { EXIT, Failure } from "./failure";
import { writeFile } from "./files";
import { readDate } from "./import/read-date";
import type { Remote } from "./remote";
import { readSome } from "./settings";

/** The file or preset that was given, or else the one that `serve` would start with. */
export function catalogName(environment: Environment, given: string | undefined): string {
  return given ?? readSome(environment, "FAREBOX_CATALOG").FAREBOX_CATALOG;
}

export function readCatalogFile(name: string, maxBytes?: number): Catalog {
  const { catalog, mistakes } = checkCatalog(readCatalogSource(name, packageRoot(), maxBytes));
  if (!catalog) throw refusal(name, mistakes);
  return catalog;
}

export function checkFile(environment: Environment, name: string): void {
  const { FAREBOX_MAX_CATALOG_BYTES } = readSome(environment, "FAREBOX_MAX_CATALOG_BYTES");
  const { plans, operations, warnings } = readCatalogFile(name, FAREBOX_MAX_CATALOG_BYTES);
  for (const warning of warnings) console.error(placed(name, warning, "warning: "));
  console.log(`${name} is valid: ${formatCount(plans.size, "plan")}, ${formatCount(operations.size, "operation")}.`);
}

export async function pullCatalog(remote: Remote, file: string | undefined): Promise<void> {
  const { source, version } = await remote.call<CatalogAnswer>("GET", "/catalog");
  if (file) writeFile(file, source);
  else process.stdout.write(source);
  console.error(`Pulled version ${version}${file ? ` into ${file}` : ""}.`);
}

interface PushOptions {
  note?: string;
  basedOn?: string;
  at?: string;
  dryRun?: boolean;
  maxChange?: string;
}

export async function pushCatalog(remote: Remote, name: string, options: PushOptions): Promise<void> {
  const { note, dryRun } = options;
  const at = options.at === undefined ? undefined : readTime(options.at);
  const maxChange = options.maxChange === undefined ? undefined : readPercent(options.maxChange);
  const { source } = readCatalogFile(name);
  const send = <Answer>(method: "PUT" | "POST", path: string): Promise<Answer> =>
    remote.call<Answer>(method, path, source).catch((error: unknown) => {
      throw isFareboxError(error, "invalid_catalog") ? refusal(name, error.details.mistakes as Mistake[]) : error;
    });
  const live = await remote.call<CatalogAnswer>("GET", "/catalog");
  let { basedOn } = options;
  if (dryRun || maxChange !== undefined) {
    const preview = await send<PreviewAnswer>("POST", "/catalog/preview");
    console.log(previewText(preview));
    if (maxChange !== undefined) checkMaxChange(preview, maxChange);
    if (dryRun) return endDryRun(live, preview, { at, basedOn });
    // The limit was checked against this version, and says nothing of one that has been published since.
    basedOn ??= `${preview.live_version}`;
  }
  const given = Object.entries({ note, based_on: basedOn, effective_at: at });
  const query = new URLSearchParams(given.filter((pair): pair is [string, string] => Boolean(pair[1])));
  const sent = await send<CatalogAnswer | ScheduledAnswer>("PUT", `/catalog?${query}`);
  for (const warning of sent.warnings) console.error(placed(name, warning, "warning: "));
  if ("effective_at" in sent) console.log(`Scheduled version ${sent.version} for ${sent.effective_at}.`);
  else if (sent.version === live.version) console.log(`Version ${sent.version} is this catalog already.`);
  else console.log(`Published version ${sent.version}.`);
}

export async function callOffCatalog(remote: Remote): Promise<void> {
  await remote.call("DELETE", "/catalog/scheduled");
  console.log("Called off the scheduled catalog.");
}

/** A dry run fails on options that the push would be refused for, so that a pull request's check can rely on it. */
function endDryRun(
  { scheduled }: CatalogAnswer,
  { live_version, to }: PreviewAnswer,
  { at, basedOn }: PushOptions,
): void {
  if (at && Date.parse(at) <= Date.parse(to)) throw new Failure(`--at must be in the future. It is now ${to}.`);
  if (basedOn && basedOn !== `${live_version}`) throw new Failure(`Version ${live_version} is live, not ${basedOn}.`);
  if (scheduled)
    console.error(
      `warning: version ${scheduled.version} waits for ${scheduled.effective_at}. No other can be published until it is live or called off.`,
    );
  console.log("\nThis was a dry run. Nothing was published.");
}

function readTime(text: string): string {
  try {
    return readDate(text.trim());
  } catch (error) {
    const cause = messageOf(error).replace(/ (Pass --dates|Write it like).*/, "");
    throw new Failure(`--at: ${cause} Write it like 2027-03-01, or 2027-03-01T09:00:00+01:00.`, EXIT.usage);
  }
}

function readPercent(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text)) return Number.parseFloat(text);
  throw new Failure("--max-change must be a percentage, such as 50.", EXIT.usage);
}

function refusal(name: string, mistakes: readonly Mistake[]): Failure {
  const lines = mistakes.map((mistake) => placed(name, mistake));
  return new Failure([...lines, `${name} has ${formatCount(mistakes.length, "mistake")}.`].join("\n"));
}

/** In the form that editors and terminals turn into a link. */
function placed(name: string, { line, column, path, message }: Mistake, label = ""): string {
  return `${name}:${line}:${column}: ${label}${path ? `${path}: ` : ""}${message}`;
}
