// The guide's text, in a form that both a page and Markdown can show. A string is always plain text.

export type Span = string | { code: string } | { strong: string } | { link: string; href: string };
export type Text = string | readonly Span[];

export type Block =
  | { kind: "paragraph"; text: Text }
  | { kind: "list"; items: readonly Text[] }
  /** The columns from `numbersFrom` on hold numbers. */
  | {
      kind: "table";
      label: string;
      header: readonly string[];
      rows: readonly (readonly Text[])[];
      numbersFrom?: number;
    }
  | { kind: "code"; label: string; language: "http" | "json"; code: string };

export interface Part {
  /** Its anchor on the page. */
  id: string;
  title: string;
  blocks: readonly Block[];
}

export interface Section extends Part {
  parts?: readonly Part[];
}

export function paragraph(...text: Span[]): Block {
  return { kind: "paragraph", text };
}

export function spansOf(text: Text): readonly Span[] {
  return typeof text === "string" ? [text] : text;
}

/** `texts` one after another, with `separator` between them. */
export function joined(texts: readonly Text[], separator: string): Span[] {
  return texts.flatMap((text, index) => [...(index > 0 ? [separator] : []), ...spansOf(text)]);
}
