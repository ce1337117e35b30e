// Negotiated terms may have an end. It is kept among the overrides, as `until`, in the form in which it was given.

import { z } from "zod";
import { invalidRequest } from "@/lib/kit/errors";
import { formatDateTime } from "@/lib/kit/format";
import type { Instant } from "@/lib/kit/time";
import type { Overrides } from "./types";

const TIME = z.union([z.iso.datetime({ offset: true }), z.iso.date()]);

/** When negotiated terms end. It is Infinity for terms with no end. */
export function endOf({ until }: Overrides): Instant {
  return typeof until === "string" ? Date.parse(until) : Infinity;
}

/** The fields that are negotiated, such as `price`. Their end is not one of them. */
export function negotiatedFields(overrides: Overrides): string[] {
  return Object.keys(overrides).filter((field) => field !== "until");
}

/** An end with no terms beside it is dropped. */
export function withoutIdleEnd(overrides: Overrides): Overrides {
  const { until, ...terms } = overrides;
  return until === undefined || (until !== null && Object.keys(terms).length > 0) ? overrides : terms;
}

export function checkEnd({ until, ...terms }: Overrides, now: Instant): void {
  if (until === undefined || until === null) return;
  const refuse = (why: string): never => {
    throw invalidRequest("overrides.until", `overrides.until: ${why}`);
  };
  if (!TIME.safeParse(until).success) refuse("Write a date such as 2027-06-01, or a time with its zone.");
  if (endOf({ until }) <= now) refuse(`The end must be in the future. It is now ${formatDateTime(now, "UTC")}.`);
  if (Object.keys(terms).length === 0) refuse("There are no terms to end. Give them together with their end.");
}
