import type { Mistake } from "../types";

const FENCE = /^\s*(```|~~~)/;
/** What web pages and word processors put in place of a space, or between letters. */
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u2060\u3000]/g;
/** An unusual space between two words is part of the seller's own text, and is left alone. */
const IN_SYNTAX = new RegExp(`(?<=^|[ :,{[-])${ODD_SPACE.source}|${ODD_SPACE.source}(?=$|[ :,}\\]])`);

/** What copying from a page or a chat has added to a catalog, and the text without it, line for line. */
export function undoPasting(source: string): { cleaned: string; mistakes: Mistake[] } {
  const lines = source.split(/\r\n?|\n/);
  const mistakes: Mistake[] = [];
  const [opening, closing] = [
    lines.findIndex((text) => FENCE.test(text)),
    lines.findLastIndex((text) => FENCE.test(text)),
  ];
  if (opening >= 0) {
    const message =
      "This is a Markdown fence, which is not YAML. Keep only the text between the two lines of ``` or ~~~.";
    mistakes.push({ line: opening + 1, column: 1, path: "", message });
  }
  const cleaned = lines.map((text, index) => {
    if (FENCE.test(text) || (opening < closing && (index < opening || index > closing))) return "";
    const column = text.search(IN_SYNTAX);
    if (column < 0 || text.trimStart().startsWith("#")) return text;
    const code = text.charCodeAt(column).toString(16).toUpperCase().padStart(4, "0");
    const kind = code === "00A0" ? "a no-break space" : "an unusual space";
    const message = `This line has ${kind} (U+${code}), which YAML does not take for a space. Replace each with a plain space.`;
    mistakes.push({ line: index + 1, column: column + 1, path: "", message });
    return text.replace(ODD_SPACE, (space) => (/[\u200b\u2060]/.test(space) ? "" : " "));
  });
  return { cleaned: cleaned.join("\n"), mistakes };
}
