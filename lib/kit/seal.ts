import { createCipheriv, createDecipheriv, createHmac, randomBytes } from "node:crypto";

const CIPHER = "aes-256-gcm";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Each has a key of its own, derived from `FAREBOX_SECRET`. */
export type SealPurpose = "mail" | "webhook" | "mailbox-key" | "admin-link" | "usage-token";

/** The kit, or a stand-in for it that has another secret. */
export interface SecretHolder {
  settings: { secret: string };
}

function keyOf({ settings }: SecretHolder, purpose: SealPurpose): Buffer {
  return createHmac("sha256", settings.secret).update(purpose).digest();
}

/** Encrypts a secret that must be read back, so that the database or its backup alone does not give it away. */
export function seal(kit: SecretHolder, purpose: SealPurpose, text: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, keyOf(kit, purpose), nonce);
  const body = Buffer.concat([cipher.update(text), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString("base64");
}

/** Null where it was sealed under another `FAREBOX_SECRET`, or has been altered. */
export function unseal(kit: SecretHolder, purpose: SealPurpose, sealed: string): string | null {
  const bytes = Buffer.from(sealed, "base64");
  try {
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, keyOf(kit, purpose), nonce, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return null;
  }
}

/** Sealed text as a token that fits in an address or a header: `prefix`, and then hex digits. */
export function sealToken(kit: SecretHolder, purpose: SealPurpose, prefix: string, text: string): string {
  return prefix + Buffer.from(seal(kit, purpose, text), "base64").toString("hex");
}

/** The text in a token, or null. Only the token's exact spelling is read, so that one token cannot pass for several. */
export function unsealToken(kit: SecretHolder, purpose: SealPurpose, prefix: string, token: string): string | null {
  const bytes = Buffer.from(token.slice(prefix.length), "hex");
  return token === prefix + bytes.toString("hex") ? unseal(kit, purpose, bytes.toString("base64")) : null;
}
