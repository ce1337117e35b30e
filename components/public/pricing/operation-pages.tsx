"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import { usePathname, useSearchParams } from "next/navigation";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";

interface OperationPagesProps {
  number: number;
  pages: number;
  summary: string;
  className?: string;
}

/** Turns the pages of the list of operations. The rest of the address stays, and with it the calculator's lines. */
export function OperationPages({ number, pages, summary, className }: OperationPagesProps): ReactNode {
  const [path, query] = [usePathname(), useSearchParams()];
  if (pages === 1) return null;
  const href = (page: number): string =>
    `${path}?${new URLSearchParams({ ...Object.fromEntries(query), page: String(page) })}#operations`;
  return (
    <nav aria-label="Pages of operations" className={`flex flex-wrap items-center gap-2 ${className ?? ""}`}>
      <span className="mr-auto text-[13px] text-muted">Operations {summary}</span>
      {number > 1 && (
        <ButtonLink size="sm" href={href(number - 1)} rel="prev">
          <ChevronLeft aria-hidden /> Previous page
        </ButtonLink>
      )}
      {number < pages && (
        <ButtonLink size="sm" href={href(number + 1)} rel="next">
          Next page <ChevronRight aria-hidden />
        </ButtonLink>
      )}
    </nav>
  );
}
