import type { ReactNode } from "react";
import { Card, Details, formatCount, formatNumber } from "@/components/ui";
import type { RecordedInputs, RecordedSet } from "@/lib/catalog/pricing/recorded-inputs";
import type { EntryDetail } from "@/lib/ledger/types";

const ITEMS_SHOWN = 20;

/** What the price was worked out from. */
export function PricedValues({ detail: { inputs, outputs = {}, missing = [] } }: { detail: EntryDetail }): ReactNode {
  const given = inputLines((inputs ?? {}) as RecordedInputs);
  const answered = Object.entries(outputs).map(([label, count]) => ({
    label,
    value: missing.includes(label) ? `Not in the answer, counted as ${count}` : formatNumber(count),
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

function inputLines(inputs: RecordedInputs): { label: string; value: string }[] {
  if (!Array.isArray(inputs)) return Object.entries(inputs).map(([label, value]) => ({ label, value: textOf(value) }));
  const lines = inputs.slice(0, ITEMS_SHOWN).map((item, index) => ({
    label: `Item ${index + 1}`,
    value: inputLines(item)
      .map(({ label, value }) => `${label}: ${value}`)
      .join("; "),
  }));
  const more = inputs.length - lines.length;
  return more > 0 ? [...lines, { label: "And", value: formatCount(more, "more item") }] : lines;
}

function textOf(value: RecordedSet[string]): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value !== "object") return String(value) || "empty";
  if ("characters" in value) return formatCount(value.characters, "character");
  return "items" in value ? formatCount(value.items, "item") : value.join(", ") || "none";
}
