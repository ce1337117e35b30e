import type { Environment } from "@/lib/kit/environment";
import { SETTING_RULES, type SettingValues } from "@/lib/kit/setting-rules";
import { localUrl } from "@/lib/kit/settings";
import { Failure } from "./failure";

/** Checks only the settings that a command uses. Unlike a server's start, it makes no folder and no secret. */
export function readSome<Name extends keyof SettingValues>(
  environment: Environment,
  ...names: Name[]
): Pick<SettingValues, Name> {
  const values = names.map((name) => {
    const { data, error } = SETTING_RULES.shape[name].safeParse(environment[name]?.trim() || undefined);
    if (error) throw new Failure(`${name} ${error.issues[0]?.message}.`);
    return [name, data];
  });
  return Object.fromEntries(values);
}

export function serverUrl(environment: Environment): string {
  const { FAREBOX_URL, HOST, PORT } = readSome(environment, "FAREBOX_URL", "HOST", "PORT");
  return FAREBOX_URL ?? localUrl(HOST, PORT);
}
