import { z } from "zod";
import { MAX_STORED_CHARACTERS } from "@/lib/catalog/limits";
import type { Pool } from "@/lib/catalog/types";
import { UNSTORABLE } from "@/lib/catalog/words";
import { describeNumber, isTooLarge, toCredits, toUnits, type Units } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import type { JsonNumber } from "@/lib/kit/json";
import { isLoopback } from "@/lib/kit/settings";
import { type Instant, isoTime } from "@/lib/kit/time";

// What requests hold.

/** Text that is stored or looked up. Whatever stores it checks its length. */
export const text = z
  .string()
  .refine((value) => !UNSTORABLE.test(value), "cannot hold a NUL or half a surrogate pair")
  .meta({ minLength: 1, maxLength: MAX_STORED_CHARACTERS });

/** Null counts as left out, since many clients write it for a field that is not set. */
export function optional<Value>(schema: z.ZodType<Value>): z.ZodOptional<z.ZodType<Value | undefined>> {
  return schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

/** It becomes units once its pool is known. */
export const amount = z
  .union([z.number(), z.string()], "must be a number of credits, such as 10 or 0.25")
  .meta({ description: "Credits, as a number or as decimal text." });

/** It becomes minor units once its currency is known. A number is refused, since it could be meant as cents. */
export const givenMoney = z
  .string('must be decimal text in quotes, such as "500.00"')
  .max(32)
  .describe('In the catalog\'s currency and before tax, as decimal text such as "500.00".');

const TIME_FORM = "must be a time with its zone, such as 2027-04-01T00:00:00Z, or a date, such as 2027-04-01";
const LAST_YEAR = 2999;

/** A query reads the + of an offset as a space. */
function whyNoTime({ input }: { input?: unknown }): string {
  const lostItsPlus = typeof input === "string" && /T[\d:.]{5,18} \d\d:\d\d$/.test(input);
  return lostItsPlus ? "has a space before its offset. In an address, write + as %2B" : TIME_FORM;
}

/** A time or a date, as it was written. */
export const timeText = z
  .union([z.iso.datetime({ offset: true, error: whyNoTime }), z.iso.date({ error: whyNoTime })], { error: whyNoTime })
  .refine(
    (text) => !(Date.parse(text) < 0 || Date.parse(text) >= Date.UTC(LAST_YEAR + 1, 0)),
    `must be in the years 1970 to ${LAST_YEAR}`,
  );

/** A date alone is 00:00 UTC. */
export const time = timeText.transform((text): Instant => Date.parse(text));

/** Spread these into a list's query. */
export const spanFields = {
  from: time.optional().describe("Only from this time on."),
  to: time.optional().describe("Only before this time."),
};

/** Also takes the number as text, as amounts and inputs do. */
export function orDigits(whole: z.ZodType<number>): z.ZodType<number> {
  return z.preprocess((value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value), whole);
}

/** A whole number in a query. */
export function wholeInQuery(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number(error).int(error).min(min, error).max(max, error);
}

function isReturnUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  return !username && !password && (protocol === "https:" || (protocol === "http:" && isLoopback(hostname)));
}

/** A page of the seller's that a browser is sent back to. */
export const returnUrl = z
  .string()
  .max(2000)
  .refine(isReturnUrl, "must be a whole https: address with no user name, or an http: address on localhost")
  .transform((text) => new URL(text).href);

export function unitsOf(value: number | string, pool: Pool, parameter = "credits"): Units {
  const units = toUnits(value, pool.decimals);
  if (units !== null) return units;
  if (isTooLarge(value, pool.decimals)) throw invalidRequest(parameter, `${parameter} must be a smaller number.`);
  const kind = describeNumber(pool.decimals);
  throw invalidRequest(parameter, `${parameter} must be ${kind}, 0 or more.`);
}

// What answers hold.

export const credits = z.custom<JsonNumber>((value) => typeof value === "number").meta({ type: "number" });
export const timestamp = z.string().meta({ format: "date-time" });
export const money = z.string().meta({ id: "Money", description: 'An amount as decimal text, such as "100.00".' });
export const jsonObject = z.record(z.string(), z.unknown());

const rateLine = z.object({
  name: z.string(),
  quantity: z.number(),
  rate: z.string(),
  per: z.number(),
  credits: z.string().describe("quantity × rate ÷ per, before any rounding."),
});

export const breakdown = z
  .object({
    base: z.number(),
    variable: z.number(),
    rates: z.array(rateLine).optional().describe("A line for each column, where the price has a rate card."),
    multiplier: z.string().optional(),
    description: z.string(),
  })
  .meta({
    id: "Breakdown",
    description: "The arithmetic of a price: (base + variable + rates) × multiplier, rounded up.",
  });

export function creditsOrNull(units: Units | null, decimals: number): JsonNumber | null {
  return units === null ? null : toCredits(units, decimals);
}

export function timeOrNull(at: Instant | Date | null): string | null {
  return at === null ? null : isoTime(at);
}
