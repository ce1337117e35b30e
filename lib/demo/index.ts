// `farebox demo`: a server with a sample API, simulated payments and made-up history.
// It may call any workflow, and keeps its data in a folder of its own.

import { existsSync } from "node:fs";
import { isPresetName, type PresetName } from "@/lib/catalog/presets";
import type { Environment } from "@/lib/kit/environment";
import { runUntilStopped } from "@/lib/server/run-until-stopped";
import type { PagesMode } from "@/lib/server/serve-pages";
import { HISTORY_DAYS } from "./cast";
import { type Demo, demoFolder, startDemo } from "./start-demo";

/** Starts the demo, says how to try it, and resolves once a signal has stopped it. */
export async function runDemo(
  environment: Environment,
  options: { preset?: PresetName; pages?: PagesMode },
): Promise<void> {
  // FAREBOX_CATALOG may name the seller's own file, for which there is no sample API.
  const named = environment.FAREBOX_CATALOG ?? "";
  const preset = options.preset ?? (isPresetName(named) ? named : "property-data");
  const isNew = !existsSync(demoFolder(environment, preset));
  console.log(`Starting the ${preset} demo${isNew ? ` and making ${HISTORY_DAYS} days of history` : ""}…`);
  const demo = await startDemo(environment, { preset, pages: options.pages });
  const stopped = runUntilStopped(demo.runtime.log, demo.close);
  console.log(welcome(demo));
  await stopped;
}

export function welcome({ runtime: { settings }, firstCall }: Demo): string {
  const json = JSON.stringify(firstCall?.body)?.replaceAll("'", "\\u0027");
  const sending = json ? ` -H "Content-Type: application/json" -d '${json}'` : "";
  const call = firstCall
    ? [
        `Call the sample API as ${firstCall.accountName}:`,
        `  curl -i -H "X-API-Key: ${firstCall.key}" "${settings.gateway?.url}${firstCall.path}"${sending}`,
      ]
    : ["No sample account may call the API any more."];
  return [
    "",
    "Farebox is ready. Open this, and sign in with one click as the sample customer or admin:",
    `  ${settings.url}`,
    "",
    ...call,
    "",
    `Payments are simulated, and mail is shown at ${settings.url}/demo/mail`,
    `Ctrl+C stops the demo. To begin again, delete ${settings.dataDir}`,
    "",
  ].join("\n");
}
