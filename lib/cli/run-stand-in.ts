import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "@/lib/kit/environment";
import { messageOf } from "@/lib/kit/errors";
import { startStandIn } from "@/lib/stripe-stand-in";
import { Failure } from "./failure";
import { readSome, serverUrl } from "./settings";

const USUAL_PORT = 12111;

export function standInPort(environment: Environment): number {
  const { STRIPE_API_URL: apiUrl } = readSome(environment, "STRIPE_API_URL");
  return Number(apiUrl && new URL(apiUrl).port) || USUAL_PORT;
}

/** Runs Stripe's stand-in for a Farebox on this machine, until it is told to stop. */
export async function runStandIn(environment: Environment): Promise<void> {
  const { FAREBOX_DATA_DIR: dataDir } = readSome(environment, "FAREBOX_DATA_DIR");
  const webhookUrl = `${serverUrl(environment)}/api/stripe/webhook`;
  const port = standInPort(environment);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const standIn = await startStandIn({ port, webhookUrl, stateFile: join(dataDir, "stand-in.json") }).catch(
    (error: unknown) => {
      throw new Failure(`The stand-in cannot start on port ${port}: ${messageOf(error)}`);
    },
  );
  const settings = Object.entries(standIn.env).map(([name, value]) => `${name}=${value}`);
  console.log(`Simulated payments are ready. No money moves. Start Farebox with:\n\n${settings.join("\n")}`);
  await new Promise((stop) => process.on("SIGTERM", stop).on("SIGINT", stop));
  await standIn.close();
}
