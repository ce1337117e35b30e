import { type Block, type Part, type Span, spansOf, type Text } from "./blocks";

export function partToMarkdown({ title, blocks }: Omit<Part, "id">, level: number): string {
  return [`${"#".repeat(level)} ${escaped(title)}`, ...blocks.map(blockText)].join("\n\n");
}

function blockText(block: Block): string {
  switch (block.kind) {
    case "paragraph":
      return lineText(block.text);
    case "list":
      return block.items.map((item) => `- ${lineText(item)}`).join("\n");
    case "table": {
      const { header, rows, numbersFrom = header.length } = block;
      const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
      const cellText = (cell: Text): string => spansOf(cell).map(spanText).join("").replaceAll("|", "\\|");
      const rule = header.map((_, index) => (index < numbersFrom ? "---" : "---:"));
      return [row(header.map(cellText)), row(rule), ...rows.map((cells) => row(cells.map(cellText)))].join("\n");
    }
    case "code": {
      const fence = fenceFor(block.code, 3);
      return `${fence}${block.language}\n${block.code}\n${fence}`;
    }
  }
}

/** At the start of a line, more characters have a meaning: they would begin a heading, a list or a rule. */
function lineText(text: Text): string {
  return spansOf(text)
    .map(spanText)
    .join("")
    .trim()
    .replace(/^(\d+(?=[.)] )|(?=[#+=-]))/, "$1\\");
}

function spanText(span: Span): string {
  if (typeof span === "string") return escaped(span);
  if ("strong" in span) return `**${escaped(span.strong).trim()}**`;
  if ("link" in span) return `[${escaped(span.link)}](${span.href.replaceAll("(", "%28").replaceAll(")", "%29")})`;
  const fence = fenceFor(span.code, 1);
  const padding = fence.length > 1 ? " " : "";
  return fence + padding + span.code.replace(/\s+/g, " ") + padding + fence;
}

/** The seller's words stay words, in MDX too, where a brace begins code. A "_" inside a word means nothing. */
function escaped(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*[\]<>{}~]|&(?=#?\w+;)|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&");
}

function fenceFor(code: string, least: number): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}
