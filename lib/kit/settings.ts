import { createHmac } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Environment, packageRoot } from "./environment";
import { messageOf, StartError } from "./errors";
import { newSecret } from "./ids";
import { linksOf, type SellerLinks } from "./seller-links";
import { conflictsOf, SETTING_RULES, type SettingValues, schemaOf, UPSTREAM_PREFIX } from "./setting-rules";

export interface OAuthClient {
  clientId: string;
  clientSecret: string;
}

export interface Settings {
  /** The package's own folder. */
  root: string;
  /** Set by the demo command and by nothing else: no variable turns it on. */
  demo: boolean;
  /** Null for the embedded database. */
  databaseUrl: string | null;
  /** From `?schema=` in DATABASE_URL, as Prisma has it. */
  databaseSchema: string;
  /** What applies where DATABASE_URL has no `sslrootcert` or `sslmode`. */
  databaseTls: { root: string | null; mode: string | null };
  databaseConnections: number;
  dataDir: string;
  host: string;
  port: number;
  /** An origin, with no slash at the end. */
  url: string;
  /** Null without an upstream. `url` is the address that customers call. */
  gateway: { port: number; url: string; upstreamUrl: string } | null;
  /** The addresses for operations with an `upstream`, by the names of their settings. */
  otherUpstreams: ReadonlyMap<string, string>;
  keepAliveSeconds: number;
  drainSeconds: number;
  /** Addresses and CIDR ranges whose `X-Forwarded-For` is believed. */
  trustedProxies: readonly string[];
  /** Sent to the upstream, so that it can refuse direct calls. */
  upstreamSecret: string;
  secret: string;
  catalog: string;
  serviceKey: string | null;
  metricsKey: string | null;
  /** As addresses are stored: in lower case, with the domain in ASCII. */
  adminEmails: readonly string[];
  /** Where the revenue report's months begin and end. */
  booksTimeZone: string;
  testClock: boolean;
  logLevel: SettingValues["FAREBOX_LOG_LEVEL"];
  /** `logo` is an http(s) address or the absolute path of a file. */
  brand: { name: string; logo: string | null; color: string };
  links: SellerLinks;
  /** Where customers sign in, if that is in the seller's own app. Only staff then sign in here. */
  signInUrl: string | null;
  smtpUrl: string | null;
  mailFrom: { name: string; address: string };
  github: OAuthClient | null;
  google: OAuthClient | null;
  stripe: {
    secretKey: string;
    webhookSecret: string;
    apiUrl: string | null;
    tax: boolean;
    taxIds: boolean;
    promotionCodes: boolean;
  } | null;
  limits: {
    requestBytes: number;
    catalogBytes: number;
    responseBytes: number;
    bufferBytes: number;
    upstreamTimeoutSeconds: number;
    customerApiPerMinute: number;
    signInsPerMinute: number;
  };
}

/** Throws a StartError that names every wrong setting. Values are never quoted, since they may be secrets. */
export function readSettings(environment: Environment): Settings {
  const values = checkedValues(environment);
  const dataDir = resolve(values.FAREBOX_DATA_DIR);
  const secret = values.FAREBOX_SECRET ?? storedSecret(dataDir);
  const url = values.FAREBOX_URL ?? localUrl(values.HOST, values.PORT);
  return {
    root: packageRoot(),
    demo: false,
    databaseUrl: values.DATABASE_URL ?? null,
    databaseSchema: schemaOf(values.DATABASE_URL ?? ""),
    databaseTls: { root: values.FAREBOX_DATABASE_CA ?? null, mode: environment.PGSSLMODE ?? null },
    databaseConnections: values.FAREBOX_DATABASE_CONNECTIONS,
    dataDir,
    host: values.HOST,
    port: values.PORT,
    url,
    gateway: gatewayOf(values),
    otherUpstreams: otherUpstreamsOf(environment, values),
    keepAliveSeconds: values.FAREBOX_KEEP_ALIVE_SECONDS,
    drainSeconds: values.FAREBOX_DRAIN_SECONDS,
    trustedProxies: values.FAREBOX_TRUSTED_PROXIES,
    upstreamSecret: values.FAREBOX_UPSTREAM_SECRET ?? createHmac("sha256", secret).update("upstream").digest("hex"),
    secret,
    catalog: values.FAREBOX_CATALOG,
    serviceKey: values.FAREBOX_SERVICE_KEY ?? null,
    metricsKey: values.FAREBOX_METRICS_KEY ?? null,
    adminEmails: values.FAREBOX_ADMIN_EMAILS,
    booksTimeZone: values.FAREBOX_BOOKS_TIME_ZONE,
    testClock: values.FAREBOX_TEST_CLOCK,
    logLevel: values.FAREBOX_LOG_LEVEL,
    brand: { name: values.FAREBOX_BRAND_NAME, logo: logoOf(values), color: values.FAREBOX_BRAND_COLOR },
    links: linksOf(values),
    signInUrl: values.FAREBOX_SIGN_IN_URL ?? null,
    smtpUrl: values.SMTP_URL ?? null,
    mailFrom: {
      name: values.FAREBOX_MAIL_FROM?.name ?? values.FAREBOX_BRAND_NAME,
      address:
        values.FAREBOX_MAIL_FROM?.address ?? `no-reply@${new URL(url).hostname.replace(/^[\d.]+$|^\[.*/, "localhost")}`,
    },
    github: oauthClient(values.GITHUB_CLIENT_ID, values.GITHUB_CLIENT_SECRET),
    google: oauthClient(values.GOOGLE_CLIENT_ID, values.GOOGLE_CLIENT_SECRET),
    stripe: stripeOf(values),
    limits: {
      requestBytes: values.FAREBOX_MAX_REQUEST_BYTES,
      catalogBytes: values.FAREBOX_MAX_CATALOG_BYTES,
      responseBytes: values.FAREBOX_MAX_RESPONSE_BYTES,
      bufferBytes: values.FAREBOX_MAX_BUFFER_BYTES,
      upstreamTimeoutSeconds: values.FAREBOX_UPSTREAM_TIMEOUT_SECONDS,
      customerApiPerMinute: values.FAREBOX_CUSTOMER_API_PER_MINUTE,
      signInsPerMinute: values.FAREBOX_SIGN_INS_PER_MINUTE,
    },
  };
}

function checkedValues(environment: Environment): SettingValues {
  const given = Object.entries(environment).map(([name, value]) => [name, value?.trim() || undefined]);
  const parsed = SETTING_RULES.safeParse(Object.fromEntries(given));
  const problems = parsed.success
    ? conflictsOf(parsed.data)
    : parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`);
  if (!parsed.success || problems.length > 0) throw new StartError(`${problems.join(".\n")}.`);
  return parsed.data;
}

/** The secret that an earlier start generated. */
export function findStoredSecret(dataDir: string): string | null {
  const file = join(dataDir, "secret");
  return (existsSync(file) && readFileSync(file, "utf8").trim()) || null;
}

function storedSecret(dataDir: string): string {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const stored = findStoredSecret(dataDir);
    if (stored) return stored;
    const secret = newSecret("secret");
    writeFileSync(join(dataDir, "secret"), secret, { mode: 0o600, flush: true });
    return secret;
  } catch (error) {
    throw new StartError(`FAREBOX_DATA_DIR must be a folder that Farebox can write to: ${messageOf(error)}`);
  }
}

export function localUrl(host: string, port: number): string {
  const name = host === "0.0.0.0" || host === "::" ? "localhost" : host;
  return new URL(`http://${name.includes(":") ? `[${name}]` : name}:${port}`).origin;
}

/** Whether a URL's `hostname` can be reached only from this machine. */
export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(hostname);
}

function gatewayOf(values: SettingValues): Settings["gateway"] {
  if (!values.FAREBOX_UPSTREAM_URL) return null;
  const port = values.FAREBOX_GATEWAY_PORT;
  checkNotOwnPort("FAREBOX_UPSTREAM_URL", values.FAREBOX_UPSTREAM_URL, values);
  const url = values.FAREBOX_GATEWAY_URL ?? localUrl(values.HOST, port);
  if (
    port === values.PORT &&
    (url === localUrl(values.HOST, port) ||
      new URL(url).host === new URL(values.FAREBOX_URL ?? localUrl(values.HOST, port)).host)
  ) {
    throw new StartError(
      "FAREBOX_GATEWAY_PORT equals PORT, so FAREBOX_GATEWAY_URL must have a host name of its own, such as https://api.example.com.",
    );
  }
  return { port, url, upstreamUrl: values.FAREBOX_UPSTREAM_URL };
}

function otherUpstreamsOf(environment: Environment, values: SettingValues): Map<string, string> {
  const upstreams = new Map<string, string>();
  for (const [name, text] of Object.entries(environment)) {
    if (!name.startsWith(UPSTREAM_PREFIX)) continue;
    const { data, error } = SETTING_RULES.shape.FAREBOX_UPSTREAM_URL.safeParse(text?.trim() || undefined);
    if (error) throw new StartError(`${name} ${error.issues[0]?.message}.`);
    if (!data) continue;
    checkNotOwnPort(name, data, values);
    upstreams.set(name.toUpperCase(), data);
  }
  return upstreams;
}

function checkNotOwnPort(name: string, address: string, { HOST, PORT, FAREBOX_GATEWAY_PORT }: SettingValues): void {
  if ([PORT, FAREBOX_GATEWAY_PORT].some((port) => localUrl(HOST, port) === new URL(address).origin))
    throw new StartError(`${name} must be your own API, but it is one of Farebox's own ports.`);
}

function logoOf({ FAREBOX_BRAND_LOGO: logo }: SettingValues): string | null {
  if (!logo) return null;
  if (/^https?:\/\//.test(logo) && URL.canParse(logo)) return logo;
  if (existsSync(logo) && /\.(svg|png|jpe?g|webp)$/i.test(logo)) return resolve(logo);
  throw new StartError("FAREBOX_BRAND_LOGO must be an https address, or an SVG, PNG, JPEG or WebP file that exists.");
}

function oauthClient(clientId?: string, clientSecret?: string): OAuthClient | null {
  return clientId && clientSecret ? { clientId, clientSecret } : null;
}

function stripeOf(values: SettingValues): Settings["stripe"] {
  if (!values.STRIPE_SECRET_KEY || !values.STRIPE_WEBHOOK_SECRET) return null;
  return {
    secretKey: values.STRIPE_SECRET_KEY,
    webhookSecret: values.STRIPE_WEBHOOK_SECRET,
    apiUrl: values.STRIPE_API_URL ?? null,
    tax: values.FAREBOX_STRIPE_TAX,
    taxIds: values.FAREBOX_STRIPE_TAX_IDS,
    promotionCodes: values.FAREBOX_STRIPE_PROMOTION_CODES,
  };
}
