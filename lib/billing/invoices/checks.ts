import { isTooLarge, toUnits } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { currencyDecimals, moneyText } from "@/lib/kit/money";
import { checkedText } from "@/lib/kit/text";
import { type Instant, isoTime } from "@/lib/kit/time";
import { MAX_PURCHASE_ORDER_CHARACTERS } from "../stripe/purchase-order";

export const MAX_DAYS = 365;

export function checkedDays(parameter: string, days: number): number {
  if (Number.isInteger(days) && days >= 0 && days <= MAX_DAYS) return days;
  throw invalidRequest(parameter, `${parameter} must be a whole number of days from 0 to ${MAX_DAYS}.`);
}

export function checkedPurchaseOrder(given: string | null | undefined): string | null {
  if (given === null || given === undefined) return null;
  const text = checkedText("purchase_order", given);
  if (text.length <= MAX_PURCHASE_ORDER_CHARACTERS) return text;
  const message = `purchase_order can have ${MAX_PURCHASE_ORDER_CHARACTERS} characters at most.`;
  throw invalidRequest("purchase_order", message);
}

/** Decimal text as minor units, above 0. */
export function checkedAmount(parameter: string, amount: string, currency: string): bigint {
  const decimals = currencyDecimals(currency);
  const cents = toUnits(amount, decimals);
  if (cents) return cents;
  if (isTooLarge(amount, decimals)) throw invalidRequest(parameter, `${parameter} must be a smaller amount.`);
  const example = moneyText(500n * 10n ** BigInt(decimals), currency);
  const form = `an amount of ${currency.toUpperCase()} above 0, with ${decimals || "no"} decimals${decimals ? " at most" : ""}`;
  throw invalidRequest(parameter, `${parameter} must be ${form}, such as "${example}".`);
}

export function requireFuture(expiresAt: Instant | null, now: Instant): void {
  if (expiresAt === null || expiresAt > now) return;
  throw invalidRequest("expires_at", `expires_at must be after the present time, ${isoTime(now)}.`);
}
