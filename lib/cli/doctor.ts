import { examine } from "@/lib/doctor";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { readSettings } from "@/lib/kit/settings";
import { Failure } from "./failure";

export async function runDoctor(environment: Environment): Promise<void> {
  const counts = { ok: 0, warning: 0, problem: 0 };
  let heading = "";
  await examine(readSettings(environment), (part, { outcome, message }) => {
    if (part !== heading) console.log(part);
    heading = part;
    counts[outcome] += 1;
    console.log(`  ${outcome.padEnd(9)}${message.replaceAll("\n", `\n${"".padEnd(11)}`)}`);
  });
  const summary = `Found ${formatCount(counts.problem, "problem")} and ${formatCount(counts.warning, "warning")}.`;
  if (counts.problem > 0) throw new Failure(summary);
  console.log(summary);
}
