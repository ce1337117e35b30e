import { z } from "zod";
import { isDate } from "@/lib/usage/calendar";

// What a browser sends for a field of the type `date`, `time` or `datetime-local`. None of them names a zone.

const CLOCK = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/;

export const DATE_FIELD = z.string().refine(isDate, "Write a date such as 2027-03-01.");
export const CLOCK_FIELD = z.string().regex(CLOCK, "Write a time such as 09:00.");
export const DATE_AND_CLOCK_FIELD = z
  .string()
  .refine(
    (text) => isDate(text.slice(0, 10)) && text[10] === "T" && CLOCK.test(text.slice(11)),
    "Give a date and a time.",
  );
