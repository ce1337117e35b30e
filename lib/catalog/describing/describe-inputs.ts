import { formatCount, formatNumber } from "@/lib/kit/format";
import type { RecordedInputs, RecordedSet } from "../pricing/recorded-inputs";

const ITEMS_SHOWN = 20;

export interface InputLine {
  label: string;
  value: string;
}

/** A call's inputs under their labels: a line for each input or, in a batch, for each item. */
export function describeInputs(inputs: RecordedInputs, labelOf: (name: string) => string): InputLine[] {
  if (!Array.isArray(inputs))
    return Object.entries(inputs).map(([name, value]) => ({ label: labelOf(name), value: textOf(value) }));
  const lines = inputs.slice(0, ITEMS_SHOWN).map((item, index) => ({
    label: `Item ${index + 1}`,
    value: describeInputs(item, labelOf)
      .map(({ label, value }) => `${label}: ${value}`)
      .join("; "),
  }));
  const more = inputs.length - lines.length;
  return more > 0 ? [...lines, { label: "And", value: formatCount(more, "more item") }] : lines;
}

function textOf(value: RecordedSet[string]): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value !== "object") return String(value) || "empty";
  if ("characters" in value) return formatCount(value.characters, "character");
  return "items" in value ? formatCount(value.items, "item") : value.join(", ") || "none";
}
