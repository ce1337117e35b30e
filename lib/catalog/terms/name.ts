import type { Term } from "./term";

export const name: Term<string> = {
  key: "name",
  negotiable: false,
  parse: (field, { id }) => field.text(100) ?? id,
  fromText: (text) => text,
  parts: () => [
    {
      path: "name",
      section: "plan",
      label: "Name",
      hint: "As customers see it.",
      required: true,
      text: (plan) => plan.name,
    },
  ],
};
