import type { ReactNode } from "react";
import { CopyButton } from "./copy-button";

export function Code({ children }: { children: ReactNode }): ReactNode {
  return (
    <code translate="no" className="wrap-anywhere rounded bg-subtle px-1 py-0.5 font-mono text-ink text-xs">
      {children}
    </code>
  );
}

/** `label` says what the code is, as in "Copy the API key". */
export function CodeBlock({ code, label }: { code: string; label: string }): ReactNode {
  return (
    <div className="flex items-start gap-2 rounded-lg border bg-subtle/60 py-1.5 pr-1.5 pl-3">
      <pre className="wrap-anywhere min-w-0 flex-1 whitespace-pre-wrap py-1 font-mono text-[13px] leading-5">
        <code translate="no">{code}</code>
      </pre>
      <CopyButton text={code} label={label} />
    </div>
  );
}
