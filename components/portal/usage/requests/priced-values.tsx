import type { ReactNode } from "react";
import { Card, Details, formatNumber } from "@/components/ui";
import { describeInputs } from "@/lib/catalog/describing/describe-inputs";
import { labelFromName } from "@/lib/catalog/labels";
import type { RecordedInputs } from "@/lib/catalog/pricing/recorded-inputs";
import type { EntryDetail } from "@/lib/ledger/types";

interface PricedValuesProps {
  detail: EntryDetail;
  labels: ReadonlyMap<string, string>;
}

/** What the price was worked out from. */
export function PricedValues({ detail: { inputs, outputs = {}, missing = [] }, labels }: PricedValuesProps): ReactNode {
  const labelOf = (name: string): string => labels.get(name) ?? labelFromName(name);
  const given = describeInputs((inputs ?? {}) as RecordedInputs, labelOf);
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
