"use client";

import { type ReactNode, type Ref, useImperativeHandle, useRef } from "react";
import type { Mistake } from "@/lib/catalog/types";

const LINE_PX = 20;
const PADDING_PX = 12;

export interface CodeAreaHandle {
  goTo(place: Pick<Mistake, "line" | "column">): void;
}

interface Props {
  text: string;
  onChange(text: string): void;
  mistakes: readonly Mistake[];
  describedBy: string;
  ref: Ref<CodeAreaHandle>;
}

/** A text area as large as its text, inside a box that scrolls, so that line numbers and marks stay beside their lines. */
export function CodeArea({ text, onChange, mistakes, describedBy, ref }: Props): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const area = useRef<HTMLTextAreaElement>(null);
  const lines = text.split("\n");
  const widest = lines.reduce((most, line) => Math.max(most, line.length), 0);
  // Of several mistakes on a line the last is the innermost, and usually the cause of the others.
  const marks = new Map(mistakes.map(({ line, message }) => [Math.min(line, lines.length), message]));

  useImperativeHandle(ref, () => ({
    goTo({ line, column }) {
      const offset = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
      area.current?.focus({ preventScroll: true });
      area.current?.setSelectionRange(offset, offset);
      box.current?.scrollTo({ top: (line - 6) * LINE_PX, left: 0 });
      box.current?.scrollIntoView({ block: "nearest" });
    },
  }));

  return (
    <div ref={box} className="h-[56vh] min-h-72 overflow-auto font-mono text-[13px] leading-5 group">
      <div className="flex min-h-full w-max min-w-full">
        <pre
          aria-hidden
          className="sticky left-0 z-10 min-w-12 select-none border-r bg-canvas px-2.5 py-3 text-right text-muted group-focus-within:border-accent"
        >
          {lines.map((_, index) => index + 1).join("\n")}
        </pre>
        <div className="relative flex-1" style={{ minWidth: `${widest + 6}ch` }}>
          {[...marks].map(([line, message]) => (
            <div
              key={line}
              aria-hidden
              className="absolute inset-x-0 truncate bg-danger-soft px-3 text-danger"
              style={{ top: PADDING_PX + (line - 1) * LINE_PX }}
            >
              <span className="invisible whitespace-pre">{lines[line - 1]} </span>
              <span className="pl-3 font-sans text-xs">{message}</span>
            </div>
          ))}
          <textarea
            ref={area}
            name="source"
            aria-label="The catalog as YAML"
            aria-describedby={describedBy}
            wrap="off"
            spellCheck={false}
            autoCapitalize="off"
            autoComplete="off"
            rows={lines.length}
            value={text}
            onChange={(event) => onChange(event.target.value)}
            className="relative block min-h-full w-full resize-none overflow-hidden bg-transparent p-3 outline-none"
          />
        </div>
      </div>
    </div>
  );
}
