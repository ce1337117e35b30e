// How long top-ups, packs and sign-up credits last: the `expire` field, and its words.
import { formatCount } from "@/lib/kit/format";
import type { Field } from "./field";
import type { Expiry, PlanTerms } from "./types";

export function parseExpiry(field: Field): Expiry {
  if (field.value === "never" || field.value === "cycle-end") return field.value;
  if (!(field.value instanceof Map))
    return field.expected("never, cycle-end, { months: 3 } or { days: 90 }") ?? "never";
  const days = field.allow(["months", "days"]).get("days");
  if (!days.given) return { months: field.need("months", "3").whole(1, 1200) ?? 1 };
  if (field.get("months").given) days.refuse("Give months or days, not both.");
  return { days: days.whole(1, 36_500) ?? 1 };
}

/** "6 months" or "90 days". */
export function describeSpan(span: Exclude<Expiry, string>): string {
  return "days" in span ? formatCount(span.days, "day") : formatCount(span.months, "month");
}

/** Ends a sentence about credits, as "last 6 months" does. `plans` are those whose accounts can get the credits. */
export function describeLasting(expire: Expiry, plans: readonly PlanTerms[]): string {
  if (expire === "never") return "never expire";
  if (expire !== "cycle-end") return `last ${describeSpan(expire)}`;
  const byCycle = [
    plans.some(({ cycle }) => cycle === "monthly") && "until the first reset that is at least 24 hours away",
    plans.some(({ cycle }) => cycle !== "monthly") && "30 days on a rolling plan",
  ];
  return `last ${byCycle.filter(Boolean).join(", or ")}`;
}
