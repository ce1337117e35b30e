import type { Term } from "./term";

export const apiAccess: Term<boolean> = {
  key: "api_access",
  negotiable: true,
  parse: (field) => field.bool() ?? true,
  fromText: (text) => (text === "true" ? undefined : false),
  // A plan has API access by leaving the term out, but an override must say so.
  whenEmpty: true,
  parts: () => [
    {
      path: "api_access",
      section: "plan",
      label: "API access",
      options: [
        { value: "true", label: "Yes" },
        { value: "false", label: "No" },
      ],
      text: (plan) => String(plan.apiAccess),
      format: (text) => (text === "true" ? "Yes" : "No"),
      gain: (before, after) => Number(after.apiAccess) - Number(before.apiAccess),
    },
  ],
};
