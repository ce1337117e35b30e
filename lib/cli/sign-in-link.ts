import { checkedAddress } from "@/lib/access/address";
import { SIGN_IN_LINK_MINUTES } from "@/lib/access/limits";
import { makeAdminLink } from "@/lib/access/sign-in-links";
import type { Environment } from "@/lib/kit/environment";
import { findStoredSecret, readSettings } from "@/lib/kit/settings";
import { Failure } from "./failure";
import { readSome } from "./settings";

export function printSignInLink(environment: Environment, address: string): void {
  const dataDir = readSome(environment, "FAREBOX_DATA_DIR").FAREBOX_DATA_DIR;
  if (!environment.FAREBOX_SECRET && !findStoredSecret(dataDir)) {
    throw new Failure(`FAREBOX_SECRET is not set, and ${dataDir} has no secret. Run this in the server's folder.`);
  }
  const settings = readSettings(environment);
  const email = checkedAddress(address);
  if (!settings.adminEmails.includes(email)) {
    throw new Failure(`${email} is not an admin. Add it to FAREBOX_ADMIN_EMAILS, and restart Farebox.`);
  }
  console.log(makeAdminLink(settings, email));
  console.error(`This link signs in as ${email}. It works once, for ${SIGN_IN_LINK_MINUTES} minutes.`);
}
