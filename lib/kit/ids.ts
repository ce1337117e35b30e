import { createHmac, hash, randomBytes, randomFillSync, timingSafeEqual } from "node:crypto";

const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
export const ID_LENGTH = 16;

// Random characters are made in bulk, since every gateway call needs an id.
const entropy = Buffer.alloc(4096);
let used = entropy.length;

/** Five random bits a character. */
export function randomText(length: number): string {
  if (used + length > entropy.length) {
    for (const [at, byte] of randomFillSync(entropy).entries()) entropy[at] = ALPHABET.charCodeAt(byte & 31);
    used = 0;
  }
  used += length;
  return entropy.toString("latin1", used - length, used);
}

/** Such as `acc_7k2m9q4xw8r1t5bz`. */
export function newId(prefix: string): string {
  return `${prefix}_${randomText(ID_LENGTH)}`;
}

/** Whether text from outside has the form of an id, and so may be looked up. */
export function isId(prefix: string, text: string): boolean {
  return text.length === prefix.length + 1 + ID_LENGTH && text.startsWith(`${prefix}_`) && /^\w+$/.test(text);
}

/** Whether a value from outside is a row's number that fits PostgreSQL's `bigint`, as many lists' cursors are. */
export function isRowNumber(value: unknown): value is string {
  return typeof value === "string" && /^\d{1,18}$/.test(value);
}

/** 256 random bits. */
export function randomSecret(): string {
  return randomBytes(32).toString("hex");
}

export function newSecret(prefix: string): string {
  return `${prefix}_${randomSecret()}`;
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "hex");
}

export function secretsMatch(given: string, expected: string): boolean {
  return timingSafeEqual(hash("sha256", given, "buffer"), hash("sha256", expected, "buffer"));
}

/** Without the `key`, a copy of the database gives no way to test a guess at `text`. */
export function keyedHash(key: string, purpose: "session" | `mailbox${string}` | "source", text: string): string {
  return createHmac("sha256", key).update(`${purpose} ${text}`).digest("hex");
}
