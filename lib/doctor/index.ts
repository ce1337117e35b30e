// `farebox doctor`: looks at everything that an installation depends on, and says what to change.
// It may call only the hosts in the settings. It stores nothing, migrates nothing and sends no mail.
import { messageOf } from "@/lib/kit/errors";
import { openKit } from "@/lib/kit/kit";
import type { Settings } from "@/lib/kit/settings";
import { checkAddresses } from "./check-addresses";
import { checkDatabase } from "./check-database";
import { checkMail } from "./check-mail";
import { checkStripe } from "./check-stripe";
import { checkUpstream } from "./check-upstream";
import { type Finding, problem, warning } from "./finding";

export type { Finding };

/** Reports each finding as it is made. A part that fails does not stop the others. */
export async function examine(settings: Settings, report: (part: string, finding: Finding) => void): Promise<void> {
  const run = async (part: string, findings: AsyncIterable<Finding>): Promise<void> => {
    try {
      for await (const finding of findings) report(part, finding);
    } catch (error) {
      report(part, problem(messageOf(error)));
    }
  };
  // The embedded database is left alone, since a running Farebox has its lock.
  const opening = settings.databaseUrl ? openKit({ ...settings, logLevel: "silent" }) : null;
  const kit = (await opening?.catch((error: unknown) => void report("Database", problem(messageOf(error))))) ?? null;
  try {
    if (kit) await run("Database", checkDatabase(kit));
    if (!opening)
      report(
        "Database",
        warning("The embedded database is for trying and developing. For production, set DATABASE_URL."),
      );
    await run("Mail", checkMail(settings));
    await run("Stripe", checkStripe(settings));
    await run("Upstream", checkUpstream(settings, kit));
    await run("Addresses", checkAddresses(settings));
  } finally {
    await kit?.close();
  }
}
