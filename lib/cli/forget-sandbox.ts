import { forgetSandbox } from "@/lib/billing";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { readSettings } from "@/lib/kit/settings";
import { openRuntime } from "@/lib/server/open-runtime";

export async function clearSandbox(environment: Environment): Promise<void> {
  const runtime = await openRuntime(readSettings(environment));
  try {
    const accounts = formatCount(await forgetSandbox(runtime), "account");
    console.log(`Cleared what the sandbox sold to ${accounts}. Farebox can now start with another Stripe key.`);
  } finally {
    await runtime.close();
  }
}
