import { z } from "zod";
import { invalidRequest } from "@/lib/kit/errors";
import { storedAddress } from "@/lib/kit/mail-address";

const MAX_LENGTH = 254;
const ADDRESS = z.email({ pattern: z.regexes.html5Email }).max(MAX_LENGTH);

/** The one spelling under which an address is stored. `parameter` names the field in a refusal. */
export function checkedAddress(text: string, parameter = "email"): string {
  const address = text.length > 4 * MAX_LENGTH ? "" : storedAddress(text.trim());
  if (address.length > MAX_LENGTH || !ADDRESS.safeParse(address).success) {
    throw invalidRequest(parameter, "Enter one email address, such as name@example.com.");
  }
  return address;
}

/** The inbox that an address reaches: without its +tag, and at Gmail without its dots. */
export function mailboxOf(address: string): string {
  const [local = "", domain = ""] = address.split("@");
  const untagged = local.replace(/(.)\+.*/, "$1");
  const atGmail = domain === "gmail.com" || domain === "googlemail.com";
  return atGmail ? `${untagged.replaceAll(".", "")}@gmail.com` : `${untagged}@${domain}`;
}
