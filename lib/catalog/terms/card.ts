// The terms that only say how a plan is shown: its card's words and link, and whether it has a card at all.
import { blame, type Term } from "./term";

const MAX_FEATURES = 20;
const LINK = /^(https:\/\/[^\s/]+\S*|mailto:[^\s@]+@\S+)$/i;

const oneLine = (text: string): string => text.trim().replace(/\s+/g, " ");

export const description: Term<string | null> = {
  key: "description",
  negotiable: false,
  parse: (field) => oneLine(field.text(300) ?? "") || null,
  fromText: (text) => text,
  parts: () => [
    {
      path: "description",
      section: "card",
      label: "Description",
      placeholder: "None",
      hint: "A line under the plan's name.",
      text: (plan) => plan.description ?? undefined,
    },
  ],
};

export const features: Term<readonly string[]> = {
  key: "features",
  negotiable: false,
  parse(field) {
    const items = field.items();
    if (items.length > MAX_FEATURES) field.forbid(`There are more than ${MAX_FEATURES} features. Keep the main ones.`);
    const lines = items.map((item) =>
      // YAML reads "Support: email" as a map.
      item.value instanceof Map ? item.expected("text, in quotes if it has a colon") : item.text(200),
    );
    return [...new Set(lines.flatMap((line) => (line ? oneLine(line) : [])))];
  },
  fromText: (text) => text.split("\n").map(oneLine).filter(Boolean),
  parts: () => [
    {
      path: "features",
      section: "card",
      label: "Features",
      lines: true,
      hint: "One on each line. Credits and limits are listed for you.",
      text: (plan) => plan.features.join("\n") || undefined,
      format: (text) => text.replaceAll("\n", "; "),
    },
  ],
};

export const contact: Term<string | null> = {
  key: "contact",
  negotiable: false,
  parse(field) {
    const link = field.text();
    if (link === undefined) return null;
    if (LINK.test(link) && URL.canParse(link)) return link;
    return field.expected('a link that starts with https:// or mailto:, such as "mailto:sales@example.com"') ?? null;
  },
  fromText: (text) => text,
  parts: () => [
    {
      path: "contact",
      section: "card",
      label: "Contact link",
      placeholder: "None",
      hint: "Starts with https:// or mailto:",
      text: (plan) => plan.contact ?? undefined,
    },
  ],
};

export const hidden: Term<boolean> = {
  key: "hidden",
  negotiable: false,
  parse: (field) => field.bool() ?? false,
  check(plan, written, { signupPlan }) {
    if (!plan.hidden || plan.id !== signupPlan) return;
    const message =
      "New accounts start on this plan, so it cannot be hidden. Remove this, or name another signup_plan.";
    blame(written.get("hidden"), message);
  },
  fromText: (text) => text === "true" || undefined,
  parts: () => [
    {
      path: "hidden",
      section: "card",
      label: "Hidden",
      hint: "Nobody new can choose a hidden plan. Its accounts stay and renew.",
      options: [
        { value: "", label: "No" },
        { value: "true", label: "Yes" },
      ],
      text: (plan) => (plan.hidden ? "true" : undefined),
      format: () => "Yes",
    },
  ],
};
