"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { Estimate, OperationForm } from "@/lib/catalog/describing/mix";
import { MAX_MIX_LINES } from "@/lib/catalog/limits";
import { LineEditor } from "./line-editor";
import { MonthCost } from "./month-cost";
import { useEstimate } from "./use-estimate";

interface CalculatorProps {
  initial: Estimate;
  /** Every operation's id and name. */
  operations: readonly (readonly [string, string])[];
  /** The forms of the operations on this page. Any other arrives with its estimate. */
  forms: readonly OperationForm[];
}

/** Edits a month of calls. The server does the arithmetic, with the code that charges real calls. */
export function Calculator({ initial, operations, forms }: CalculatorProps): ReactNode {
  const { lines, setLines, estimate, status, retry } = useEstimate(initial);
  // A catalog may have thousands of operations, so the server's HTML lists only each line's own.
  const [isLive, setLive] = useState(false);
  useEffect(() => setLive(true), []);

  const [unused] = operations.find(([id]) => !lines.some((line) => line.operation === id)) ?? operations[0] ?? [];
  return (
    <>
      {estimate.mangled && status === "fresh" && (
        <Notice tone="warn">The estimate in this link could not be read, so this is a new one.</Notice>
      )}
      <div className="grid items-start gap-5 lg:grid-cols-[3fr_2fr]">
        <div className="min-w-0 divide-y rounded-xl border bg-surface shadow-card">
          {lines.map((line, index) => (
            <LineEditor
              key={index}
              number={index + 1}
              line={line}
              operations={isLive ? operations : operations.filter(([id]) => id === line.operation)}
              form={[...estimate.forms, ...forms].find(({ id }) => id === line.operation)}
              result={
                JSON.stringify(line) === JSON.stringify(estimate.lines[index]) ? estimate.results[index] : undefined
              }
              onChange={(next) => setLines(next ? lines.with(index, next) : lines.toSpliced(index, 1))}
            />
          ))}
          <div className="px-4 py-3 sm:px-5">
            <Button
              size="sm"
              disabled={!unused || lines.length >= MAX_MIX_LINES}
              onClick={() => unused && setLines([...lines, { operation: unused, calls: "100", values: {} }])}
            >
              <Plus aria-hidden /> Add an operation
            </Button>
          </div>
        </div>
        <div
          aria-live="polite"
          aria-busy={status === "waiting"}
          className="min-w-0 aria-busy:opacity-60 lg:sticky lg:top-6"
        >
          {status === "failed" ? (
            <Notice
              tone="warn"
              title="This month could not be worked out"
              action={
                <Button size="sm" onClick={retry}>
                  Try again
                </Button>
              }
            >
              The server did not answer. Check your connection: what you typed is kept.
            </Notice>
          ) : (
            <MonthCost month={estimate.month} />
          )}
        </div>
      </div>
    </>
  );
}
