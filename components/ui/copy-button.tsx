"use client";

import { Check, Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

const CONFIRMATION_MS = 2500;

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const [outcome, setOutcome] = useState<"copied" | "failed" | null>(null);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("copied");
    } catch {
      // Browsers deny the clipboard to pages on plain HTTP.
      setOutcome("failed");
    }
    setTimeout(() => setOutcome(null), CONFIRMATION_MS);
  }

  return (
    <span className="inline-flex shrink-0 items-center gap-1">
      <span role="status" className={outcome === "failed" ? "text-muted text-xs" : "sr-only"}>
        {outcome && (outcome === "copied" ? "Copied" : "Select it to copy")}
      </span>
      <Button variant="ghost" size="sm" className="px-1.5!" aria-label={`Copy ${label}`} onClick={copy}>
        {outcome === "copied" ? <Check aria-hidden className="text-ok" /> : <Copy aria-hidden />}
      </Button>
    </span>
  );
}
