import type { ReactNode } from "react";

/** The mark that ties a legend, a tooltip or a table's row to its chart. */
export function Swatch({ color, dashed }: { color: string; dashed?: boolean }): ReactNode {
  return dashed ? (
    <span className="w-3 shrink-0 border-t-2 border-dashed" style={{ borderColor: color }} />
  ) : (
    <span className="size-2 shrink-0 rounded-xs [print-color-adjust:exact]" style={{ background: color }} />
  );
}
