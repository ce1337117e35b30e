import { z } from "zod";
import { storedAddress } from "./mail-address";
import { isTimeZone } from "./time";

const MIB = 1024 * 1024;

function whole(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number().min(min, error).max(max, error));
}

/** A `/`, `?` or `#` ends the host, so the start of a password that has one would be looked up as a host. */
const withPlainSeparators = z
  .string()
  .refine((text) => !/^\w+:\/\/[^/?#]*:[^/?#]*[/?#].*@/.test(text.replace(/([?&]\w+=)[^&:/]*(?=&|$)/g, "$1")), {
    error: "has a /, ? or # in its password. Write them as %2F, %3F and %23",
    abort: true,
  });

/** `pg` takes a % that encodes nothing as itself, but the mailer throws. */
const withEncodedPassword = withPlainSeparators.refine(
  (text) => !/^\w+:\/\/[^/?#]*%(?![0-9a-f]{2})[^/?#]*@/i.test(text),
  {
    error: "has a % in its password. Write it as %25",
    abort: true,
  },
);

function url(protocols: readonly string[], example: string, text = z.string()): z.ZodString {
  return text.refine((text) => URL.canParse(text) && protocols.includes(new URL(text).protocol.slice(0, -1)), {
    error: `must be an address such as ${example}`,
    abort: true,
  });
}

function origin(example: string): z.ZodType<string, string> {
  return url(["http", "https"], example)
    .refine((text) => new URL(text).href === `${new URL(text).origin}/`, "must have no path, query or user name")
    .transform((text) => new URL(text).origin);
}

function link(example: string, ...otherProtocols: string[]): z.ZodType<string, string> {
  return url(["http", "https", ...otherProtocols], example).transform((text) =>
    text.replace(/\s/g, encodeURIComponent),
  );
}

function secret(minLength: number): z.ZodString {
  return (
    z
      .string()
      .min(minLength, `must have ${minLength} characters or more; \`openssl rand -hex 32\` makes one`)
      .regex(/^[\x20-\x7e]*$/, "must be printable ASCII")
      // Docker takes a comment after an empty value for the value, which anyone could then guess.
      .refine((value) => !value.startsWith("# "), "is a comment. Put the secret itself after the =")
  );
}

const SENDER = /^(?:([^\r\n]*?) *<([^\s<>@,;]+@[^\s<>@,;]+)>|([^\s<>@,;]+@[^\s<>@,;]+))$/;

/** The mailer would read a comma, a colon or brackets in the name as the syntax of a list of addresses. */
function senderOf(text: string): { name: string | null; address: string } {
  const [, name = "", named, bare = ""] = SENDER.exec(text) ?? [];
  const quoted = /^"((?:[^"\\]|\\.)*)"$/.exec(name)?.[1];
  return { name: quoted?.replace(/\\(.)/g, "$1") ?? (name || null), address: named ?? bare };
}

export function schemaOf(databaseUrl: string): string {
  return new URLSearchParams(databaseUrl.split("?")[1]).get("schema") ?? "public";
}

export function isLiveStripeKey(key: string | undefined): boolean {
  return /^[sr]k_live_/.test(key ?? "");
}

const ADDRESS_RANGE = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]);
const flag = z.stringbool({ error: "must be 1 or 0" }).default(false);
const text = z.string().optional();

/** Every setting by its name, with its form and default. */
/** With a name after it, the address of the API that the operations with that `upstream` go to. */
export const UPSTREAM_PREFIX = "FAREBOX_UPSTREAM_URL_";

export const SETTING_RULES = z.object({
  DATABASE_URL: withPlainSeparators
    .regex(/^postgres(ql)?:\/\//, "must be an address such as postgresql://user:password@localhost:5432/farebox")
    .refine((text) => /^[a-z_][\w-]{0,62}$/i.test(schemaOf(text)), "must have a ?schema= of letters, digits, _ and -")
    .optional(),
  FAREBOX_DATABASE_CA: text,
  FAREBOX_DATABASE_CONNECTIONS: whole(2, 200).default(10),
  HOST: z
    .string()
    .regex(/^[\w.:-]+$/, "must be a host name or an IP address, such as 0.0.0.0")
    .default("127.0.0.1"),
  PORT: whole(1, 65535).default(3000),
  FAREBOX_URL: origin("https://billing.example.com").optional(),
  FAREBOX_GATEWAY_PORT: whole(1, 65535).default(3001),
  FAREBOX_GATEWAY_URL: origin("https://api.example.com").optional(),
  FAREBOX_UPSTREAM_URL: url(["http", "https"], "http://127.0.0.1:8080")
    .refine((value) => !/[?#]/.test(value) && !new URL(value).username, "must have no query or user name")
    .optional(),
  FAREBOX_UPSTREAM_SECRET: secret(16).optional(),
  FAREBOX_KEEP_ALIVE_SECONDS: whole(1, 86_400).default(65),
  FAREBOX_DRAIN_SECONDS: whole(0, 600).default(5),
  FAREBOX_TRUSTED_PROXIES: z
    .string()
    .transform((list) => (list === "none" ? [] : list.split(/[\s,]+/).filter(Boolean)))
    .refine((ranges) => ranges.every((range) => ADDRESS_RANGE.safeParse(range).success), {
      error: "must be IP addresses or ranges with commas between them, such as 10.0.0.0/8, or else none",
    })
    .default(["127.0.0.0/8", "::1"]),
  FAREBOX_DATA_DIR: z.string().default(".farebox"),
  FAREBOX_SECRET: secret(32).optional(),
  FAREBOX_CATALOG: z.string().default("property-data"),
  FAREBOX_SERVICE_KEY: secret(16).optional(),
  FAREBOX_METRICS_KEY: secret(16).optional(),
  FAREBOX_ADMIN_EMAILS: z
    .string()
    .transform((list) => list.split(",").flatMap((email) => storedAddress(email.trim()) || []))
    .refine((emails) => emails.every((email) => /^[^\s@;]+@[^\s@;]+$/.test(email)), {
      error: "must be mail addresses with commas between them",
    })
    .default([]),
  FAREBOX_BOOKS_TIME_ZONE: z
    .string()
    .refine(isTimeZone, "must be a time zone, such as UTC or Europe/Berlin")
    .default("UTC"),
  FAREBOX_TEST_CLOCK: flag,
  FAREBOX_LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent")
    .default("info"),
  FAREBOX_BRAND_NAME: z.string().max(60, "must have 60 characters or fewer").default("Farebox"),
  FAREBOX_BRAND_LOGO: text,
  FAREBOX_BRAND_COLOR: z
    .string()
    .regex(/^#?[0-9a-f]{6}$/i, 'must be a colour such as "#4f46e5" (in .env, inside quotes)')
    .transform((colour) => `#${colour.slice(-6).toLowerCase()}`)
    .default("#4f46e5"),
  FAREBOX_SUPPORT_URL: z
    .string()
    .transform((text) => (/^[^\s:/@]+@[^\s:/@]+$/.test(text) ? `mailto:${text}` : text))
    .pipe(link("https://example.com/support or mailto:help@example.com", "mailto"))
    .optional(),
  FAREBOX_SIGN_IN_URL: link("https://app.example.com/login").optional(),
  FAREBOX_DOCS_URL: link("https://example.com/docs").optional(),
  FAREBOX_TERMS_URL: link("https://example.com/terms").optional(),
  FAREBOX_PRIVACY_URL: link("https://example.com/privacy").optional(),
  SMTP_URL: url(["smtp", "smtps"], "smtps://user:password@smtp.example.com:465", withEncodedPassword).optional(),
  FAREBOX_MAIL_FROM: z
    .string()
    .regex(SENDER, "must be one mail address, such as Example <billing@example.com>")
    .transform(senderOf)
    .optional(),
  GITHUB_CLIENT_ID: text,
  GITHUB_CLIENT_SECRET: text,
  GOOGLE_CLIENT_ID: text,
  GOOGLE_CLIENT_SECRET: text,
  STRIPE_SECRET_KEY: z
    .string()
    .regex(/^[sr]k_\S+$/, "must be a secret or restricted key, which starts with sk_ or rk_")
    .optional(),
  STRIPE_WEBHOOK_SECRET: z
    .string()
    .regex(/^whsec_\S+$/, "must be the endpoint's signing secret, which starts with whsec_")
    .optional(),
  STRIPE_API_URL: origin("http://127.0.0.1:12111").optional(),
  FAREBOX_STRIPE_TAX: flag,
  FAREBOX_STRIPE_TAX_IDS: flag,
  FAREBOX_STRIPE_PROMOTION_CODES: flag,
  FAREBOX_MAX_REQUEST_BYTES: whole(1024, 256 * MIB).default(10 * MIB),
  FAREBOX_MAX_CATALOG_BYTES: whole(1024, 16 * MIB).default(MIB),
  FAREBOX_MAX_RESPONSE_BYTES: whole(1024, 256 * MIB).default(32 * MIB),
  FAREBOX_MAX_BUFFER_BYTES: whole(1024, 16_384 * MIB).default(256 * MIB),
  FAREBOX_UPSTREAM_TIMEOUT_SECONDS: whole(1, 3600).default(60),
  FAREBOX_CUSTOMER_API_PER_MINUTE: whole(1, 1_000_000_000).default(120),
  FAREBOX_SIGN_INS_PER_MINUTE: whole(1, 10_000).default(100),
});

export type SettingValues = z.infer<typeof SETTING_RULES>;

const PAIRS = [
  ["STRIPE_SECRET_KEY", "STRIPE_WEBHOOK_SECRET"],
  ["GITHUB_CLIENT_ID", "GITHUB_CLIENT_SECRET"],
  ["GOOGLE_CLIENT_ID", "GOOGLE_CLIENT_SECRET"],
] as const;

/** What is wrong between settings that are each right alone. */
export function conflictsOf(values: SettingValues): string[] {
  const problems: string[] = [];
  for (const [first, second] of PAIRS) {
    if (values[first] && !values[second]) problems.push(`${second} must be set, since ${first} is`);
    if (values[second] && !values[first]) problems.push(`${first} must be set, since ${second} is`);
  }
  if (values.DATABASE_URL && !values.FAREBOX_SECRET) {
    problems.push("FAREBOX_SECRET must be set beside DATABASE_URL; `openssl rand -hex 32` makes one");
  }
  if (values.FAREBOX_TEST_CLOCK && isLiveStripeKey(values.STRIPE_SECRET_KEY)) {
    problems.push("FAREBOX_TEST_CLOCK must be off beside a live STRIPE_SECRET_KEY");
  }
  if (values.FAREBOX_GATEWAY_URL && values.FAREBOX_GATEWAY_URL === values.FAREBOX_URL) {
    problems.push("FAREBOX_GATEWAY_URL must differ from FAREBOX_URL: the gateway needs an origin of its own");
  }
  if (values.FAREBOX_URL && values.FAREBOX_SIGN_IN_URL?.startsWith(`${values.FAREBOX_URL}/sign-in`)) {
    problems.push("FAREBOX_SIGN_IN_URL must be your own app's sign-in, but it is Farebox's");
  }
  if (values.FAREBOX_MAX_BUFFER_BYTES < Math.max(values.FAREBOX_MAX_REQUEST_BYTES, values.FAREBOX_MAX_RESPONSE_BYTES)) {
    problems.push("FAREBOX_MAX_BUFFER_BYTES must be at least FAREBOX_MAX_REQUEST_BYTES and FAREBOX_MAX_RESPONSE_BYTES");
  }
  return problems;
}
