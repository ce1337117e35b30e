import type { PlanTerms } from "../types";
import type { Term } from "./term";

const options = [
  { value: "monthly", label: "Monthly" },
  { value: "rolling-30d", label: "Rolling 30 days" },
];

export const cycle: Term<PlanTerms["cycle"]> = {
  key: "cycle",
  negotiable: false,
  parse: (field) => field.choice(["monthly", "rolling-30d"], "cycle") ?? "monthly",
  fromText: (text) => (text === "monthly" ? undefined : text),
  parts: () => [{ path: "cycle", section: "plan", label: "Cycle", options, text: (plan) => plan.cycle }],
};
