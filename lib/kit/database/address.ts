import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { messageOf, StartError } from "../errors";
import { isLoopback, type Settings } from "../settings";
import type { ClientConfig } from "./client";

const MODES = ["disable", "allow", "prefer", "no-verify", "require", "verify-ca", "verify-full"];
const BINDINGS = ["disable", "prefer", "require"];
/** `pg` has `ssl=` as another way to write a mode. */
const SSL_FLAGS: Record<string, string> = { true: "verify-full", 1: "verify-full", false: "disable", 0: "disable" };
/** These are taken out of the address, since `pg` would let its own reading of them win. */
const TLS_PARAMETER = /^(ssl|sslmode|sslrootcert|sslcert|sslkey|uselibpqcompat)=/;
const CERTIFICATE = /-----BEGIN.CERTIFICATE-----(.*?)-----END/gs;

export interface DatabaseAddress {
  config: ClientConfig;
  /** Whether to go without TLS if the server does not offer it. */
  tlsIsOptional: boolean;
}

/** Reads what DATABASE_URL says about TLS and poolers. The table in docs/settings.md has the rules. */
export function readDatabaseAddress(
  url: string,
  { root, mode: defaultMode }: Settings["databaseTls"],
): DatabaseAddress {
  const [, base = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const given = new URLSearchParams(query);
  const kept = query.split("&").filter((pair) => pair && !TLS_PARAMETER.test(pair));
  const connectionString = kept.length > 0 ? `${base}?${kept.join("&")}` : base;
  const flag = given.get("ssl");
  const mode = oneOf("sslmode", MODES, given.get("sslmode") ?? (flag ? (SSL_FLAGS[flag] ?? flag) : defaultMode));
  const binding = oneOf("channel_binding", BINDINGS, given.get("channel_binding"));
  if (mode === "disable" && binding === "require") {
    throw new StartError("DATABASE_URL has channel_binding=require, which needs TLS. Remove sslmode=disable.");
  }

  const ca = readRoots("sslrootcert", given.get("sslrootcert")) ?? readRoots("FAREBOX_DATABASE_CA", root);
  const [cert, key] = ["sslcert", "sslkey"].map((name) => readFile(name, given.get(name)));
  const namesTrust = Boolean(ca || cert || given.get("sslrootcert") || given.get("sslnegotiation") === "direct");
  const asLibpq = given.get("uselibpqcompat") === "true" && !mode?.startsWith("verify-");
  const verifies = mode !== "no-verify" && (namesTrust || (mode !== null && !asLibpq));
  const ssl: ConnectionOptions = { ca, cert, key, rejectUnauthorized: verifies };
  // Anyone can get a certificate from a public authority, so the name goes unchecked only under the seller's own root.
  if (ca && (mode === "require" || mode === "verify-ca")) ssl.checkServerIdentity = () => undefined;

  const needsTls = namesTrust || binding === "require" || !(mode === null || mode === "allow" || mode === "prefer");
  const pooler = given.get("pgbouncer");
  const config: ClientConfig = {
    connectionString,
    ssl: mode === "disable" || (mode === null && isOnThisMachine({ connectionString, ssl }) && !needsTls) ? false : ssl,
    enableChannelBinding: binding === "prefer" || binding === "require",
    needsChannelBinding: binding === "require",
    pooled: pooler === null ? undefined : pooler !== "false",
  };
  return { config, tlsIsOptional: config.ssl !== false && !needsTls };
}

export function isOnThisMachine(config: pg.ClientConfig): boolean {
  const { host } = new pg.Client(config);
  return host.startsWith("/") || host === "::1" || isLoopback(host);
}

function oneOf(name: string, allowed: readonly string[], value: string | null): string | null {
  if (value === null || allowed.includes(value)) return value;
  throw new StartError(`The ${name} of DATABASE_URL must be one of ${allowed.join(", ")}.`);
}

function readFile(name: string, path: string | null): string | undefined {
  try {
    return path ? readFileSync(path, "utf8") : undefined;
  } catch (error) {
    throw new StartError(`${name} names a file that cannot be read: ${messageOf(error)}`);
  }
}

/** Takes a file's path or its text. A host's form for settings may have turned the line breaks into spaces or `\n`. */
function readRoots(name: string, value: string | null): string[] | undefined {
  if (!value || value === "system") return undefined;
  const text = value.includes("-----BEGIN") ? value : (readFile(name, value) ?? "");
  try {
    const bodies = [...text.replace(/\\[rn]/g, "").matchAll(CERTIFICATE)].map(([, body = ""]) => body);
    if (bodies.length === 0) throw new Error("it has no BEGIN CERTIFICATE and END CERTIFICATE lines");
    return bodies.map((body) => new X509Certificate(Buffer.from(body, "base64")).toString());
  } catch (error) {
    throw new StartError(`${name} must be a certificate in PEM format, or the path of one: ${messageOf(error)}`);
  }
}
