import type { ReactNode } from "react";
import { Card, Details, formatCount, formatNumber } from "@/components/ui";
import { labelFromName } from "@/lib/catalog/labels";
import type { RecordedInputs, RecordedSet } from "@/lib/catalog/pricing/recorded-inputs";
import type { EntryDetail } from "@/lib/ledger/types";

const ITEMS_SHOWN = 20;

interface PricedValuesProps {
  detail: EntryDetail;
  labels: ReadonlyMap<string, string>;
}

/** What the price was worked out from. */
export function PricedValues({ detail: { inputs, outputs = {}, missing = [] }, labels }: PricedValuesProps): ReactNode {
  const labelOf = (name: string): string => labels.get(name) ?? labelFromName(name);
  const given = inputLines((inputs ?? {}) as RecordedInputs, labelOf);
  const answered = Object.entries(outputs).map(([name, count]) => ({
    label: labelOf(name),
    value: missing.includes(name) ? `Not in the answer, counted as ${count}` : formatNumber(count),
  }));
  return Object.entries({ "Read from the request": given, "Read from the answer": answered }).map(
    ([title, items]) =>
      items.length > 0 && (
        <Card key={title} title={title} className="wrap-anywhere">
          <Details items={items} />
        </Card>
      ),
  );
}

function inputLines(inputs: RecordedInputs, labelOf: (name: string) => string): { label: string; value: string }[] {
  if (!Array.isArray(inputs))
    return Object.entries(inputs).map(([name, value]) => ({ label: labelOf(name), value: textOf(value) }));
  const lines = inputs.slice(0, ITEMS_SHOWN).map((item, index) => ({
    label: `Item ${index + 1}`,
    value: inputLines(item, labelOf)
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
