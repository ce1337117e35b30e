import editDistance from "damerau-levenshtein";
import type { Environment } from "@/lib/kit/environment";
import { SETTING_RULES, UPSTREAM_PREFIX } from "@/lib/kit/setting-rules";
import { Failure } from "./failure";

const SETTINGS = Object.keys(SETTING_RULES.shape);
const PREFIX = "FAREBOX_";

/** A misspelt setting would be ignored, and its default used. Names that resemble none are other programs'. */
export function checkNames(environment: Environment): void {
  const problems = Object.entries(environment).flatMap(([name, value]) => {
    // Kubernetes sets FAREBOX_PORT to such an address for a service that is called farebox.
    if (value?.startsWith("tcp://") || name.startsWith(UPSTREAM_PREFIX)) return [];
    const meant = SETTINGS.includes(name) ? undefined : SETTINGS.find((setting) => isNearMiss(name, setting));
    // Beside DATABASE_URL itself, a DATABASE_URI is another program's.
    if (!meant || (!meant.startsWith(PREFIX) && environment[meant] && !name.startsWith(PREFIX))) return [];
    return `${name} is not a setting of Farebox. Did you mean ${meant}? Correct it, or remove it.`;
  });
  if (problems.length > 0) throw new Failure(problems.join("\n"));
}

function isNearMiss(written: string, setting: string): boolean {
  const name = written.toUpperCase();
  // One changed letter makes POST of PORT, so the short names are missed only by their case or by a swap.
  if (setting.length <= 4)
    return [...name].sort().join() === [...setting].sort().join() && editDistance(name, setting).steps <= 1;
  if (name === PREFIX + setting) return true;
  return name.length < 64 && editDistance(name, setting).steps <= (setting.startsWith(PREFIX) ? 2 : 1);
}
