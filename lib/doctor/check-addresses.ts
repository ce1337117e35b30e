import { messageOf } from "@/lib/kit/errors";
import { isLoopback, type Settings } from "@/lib/kit/settings";
import { ask } from "./ask";
import { type Finding, ok, problem, warning } from "./finding";

const SITES = { main: "the main site", gateway: "the gateway" };

export async function* checkAddresses({ url, port, gateway, testClock }: Settings): AsyncGenerator<Finding> {
  yield* checkAddress("FAREBOX_URL", url, "main", port);
  if (gateway) yield* checkAddress("FAREBOX_GATEWAY_URL", gateway.url, "gateway", gateway.port);
  if (testClock) yield warning("The seller API can set Farebox's time. For production, remove FAREBOX_TEST_CLOCK.");
}

async function* checkAddress(
  setting: string,
  url: string,
  site: keyof typeof SITES,
  port: number,
): AsyncGenerator<Finding> {
  const cure = `Correct ${setting}, or have your proxy send it to port ${port} with its Host header unchanged.`;
  try {
    const { status, headers, json } = await ask(`${url}/.farebox/health`);
    if (headers["x-farebox-site"] !== site)
      yield problem(`${url} answers ${status}, but not from ${SITES[site]}. ${cure}`);
    else if (status !== 200) yield problem(`${url} leads to ${SITES[site]}, which is not healthy. ${json.message}`);
    else yield ok(`${url} leads to ${SITES[site]}.`);
  } catch (error) {
    yield problem(`${url} cannot be reached: ${messageOf(error)}. Start Farebox if it is not running. ${cure}`);
  }
  const { hostname, protocol } = new URL(url);
  if (isLoopback(hostname)) yield warning(`Only this machine can reach ${url}. Set ${setting} to the public address.`);
  else if (protocol === "http:")
    yield warning(`Keys and sessions travel to ${url} unencrypted. Put TLS in front, and write https in ${setting}.`);
}
