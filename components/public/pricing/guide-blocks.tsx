import type { ReactNode } from "react";
import { Card, Code, CodeBlock, Table } from "@/components/ui";
import { type Block, spansOf, type Text } from "@/lib/guide/blocks";

export function GuideBlock({ block }: { block: Block }): ReactNode {
  switch (block.kind) {
    case "paragraph":
      return (
        <p className="max-w-prose">
          <Spans text={block.text} />
        </p>
      );
    case "list":
      return (
        <ul className="max-w-prose list-disc space-y-1.5 pl-5 marker:text-muted">
          {block.items.map((item, index) => (
            <li key={index}>
              <Spans text={item} />
            </li>
          ))}
        </ul>
      );
    case "table": {
      const { label, header, rows, numbersFrom = header.length } = block;
      const columns = header.map((title, index) => ({
        header: title,
        align: index < numbersFrom ? undefined : ("right" as const),
        cell: (row: readonly Text[]) => <Spans text={row[index] ?? ""} />,
      }));
      return (
        <Card flush>
          <Table
            label={label}
            columns={columns}
            rows={rows}
            rowKey={(_, index) => String(index)}
            className="rounded-xl"
          />
        </Card>
      );
    }
    case "code":
      return <CodeBlock code={block.code} label={block.label} />;
  }
}

function Spans({ text }: { text: Text }): ReactNode {
  return spansOf(text).map((span, index) => {
    if (typeof span === "string") return span;
    if ("code" in span)
      return (
        <span key={index} className="inline-block max-w-full">
          <Code>{span.code}</Code>
        </span>
      );
    return "strong" in span ? (
      <strong key={index} className="font-semibold">
        {span.strong}
      </strong>
    ) : (
      <a key={index} className="link" href={span.href}>
        {span.link}
      </a>
    );
  });
}
