import { createHmac } from "node:crypto";

/** Without the `key`, a copy of the database gives no way to test a guess at `text`. */
export function keyedHash(key: string, purpose: "session" | "mailbox", text: string): string {
  return createHmac("sha256", key).update(`${purpose} ${text}`).digest("hex");
}
