// The one matcher behind `where`, `free_when` and `when`.
import type { Condition, Match } from "../types";
import { listed } from "../words";
import { childOf, isEmpty } from "./read-json";

/** A null counts as not there. */
export function holds({ test, values }: Condition, value: unknown): boolean {
  if (test === "present" || test === "absent") return (value === false || isEmpty(value)) === (test === "absent");
  if (value === undefined || value === null) return false;
  return (typeof value !== "object" && values.includes(String(value))) === (test === "is");
}

/** The first alternative that holds for a part of an answer. An answer is the seller's own, so it is taken as it is. */
export function findMatch(match: Match, json: unknown): readonly Condition[] | undefined {
  return match.find((all) => all.every((condition) => holds(condition, condition.path.steps.reduce(childOf, json))));
}

/** Such as "status is valid or invalid and email is given". `subject` is what `$` is called. */
export function describeMatch(match: Match, subject = "it"): string {
  const describe = ({ path, test, values }: Condition): string => {
    const words = {
      is: listed(values),
      not: `not ${listed(values)}`,
      present: "given",
      absent: "missing or empty",
    };
    return `${path.steps.length > 0 ? path.text : subject} is ${words[test]}`;
  };
  return match.map((all) => all.map(describe).join(" and ")).join(", or ");
}
