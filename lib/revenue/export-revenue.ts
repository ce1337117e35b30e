import { moneyText } from "@/lib/kit/money";
import type { Runtime } from "@/lib/runtime";
import { BYTE_ORDER_MARK, csvLines, signedCell } from "@/lib/usage/export-csv";
import { FIGURES } from "./arithmetic/figures";
import type { Month } from "./months";
import { accountPages } from "./read-report";
import { FIGURE_WORDS } from "./words";

/** A row for each account that has a figure in the month. It reads a page at a time, as the file is downloaded. */
export async function* revenueCsv(runtime: Runtime, month: Month): AsyncGenerator<string> {
  const { currency } = month;
  const labels = FIGURES.map((figure) => FIGURE_WORDS[figure].label);
  yield BYTE_ORDER_MARK + csvLines([["Month", "Account", "Name", "External id", "Currency", ...labels]]);
  for await (const page of accountPages(runtime, month)) {
    yield csvLines(
      page.map(({ id, name, externalId, figures }) => [
        month.name,
        id,
        name,
        externalId,
        currency.toUpperCase(),
        ...FIGURES.map((figure) => signedCell(moneyText(figures[figure], currency))),
      ]),
    );
  }
}
