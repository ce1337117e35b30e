import { BadCell } from "./bad-cell";

/** An id stays text. It may be a key, so no message quotes it. */
export function readId(cell: string): string {
  // Both are ways to make a spreadsheet keep leading zeros.
  const id = cell.replace(/^="(.*)"$|^'(\d+)$/, "$1$2");
  if (/^\d[.,]\d+e\+\d+$|^\de\+\d+$/i.test(id)) {
    throw new BadCell(
      "A spreadsheet has shortened this to a number like 1.2E+11. Format the column as text, and fill it in again.",
    );
  }
  if (/^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/.test(id))
    throw new BadCell(`This is the spreadsheet error ${id}.`);
  return id;
}

/** Dashboards export keys masked. Such a key would be stored, and the customer's own refused. */
export function readKey(cell: string): string {
  if (/\*{3}|\.{3}|[…•]/.test(cell)) throw new BadCell("Part of this key is hidden. Export the whole key.");
  return readId(cell);
}
