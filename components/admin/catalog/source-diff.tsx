import clsx from "clsx";
import type { ReactNode } from "react";
import type { DiffLine } from "@/lib/admin/catalog/compare-catalogs";

const LOOKS = {
  same: { Tag: "span", sign: " ", color: "text-muted" },
  added: { Tag: "ins", sign: "+", color: "bg-ok-soft" },
  removed: { Tag: "del", sign: "−", color: "bg-danger-soft" },
} as const;

export function SourceDiff({ hunks }: { hunks: DiffLine[][] | null }): ReactNode {
  if (!hunks?.length) {
    const text = hunks ? "The texts are the same." : "The texts are too unlike to compare line by line.";
    return <p className="px-5 py-6 text-center text-muted">{text}</p>;
  }
  return (
    <div className="divide-y divide-dashed font-mono text-xs leading-5">
      {hunks.map((lines) => (
        <div key={`${lines[0]?.kind} ${lines[0]?.number}`} className="py-2">
          {lines.map(({ kind, number, text }) => {
            const { Tag, sign, color } = LOOKS[kind];
            return (
              <Tag key={`${kind} ${number}`} className={clsx("flex pr-4 no-underline", color)}>
                <span className="w-12 shrink-0 select-none pr-2 text-right text-muted">{number}</span>
                <span className="w-4 shrink-0 select-none">{sign}</span>
                <span className="wrap-anywhere min-w-0 whitespace-pre-wrap">{text}</span>
              </Tag>
            );
          })}
        </div>
      ))}
    </div>
  );
}
