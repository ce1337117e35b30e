import { ChevronLeft } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "./link";

interface PageProps {
  title: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  back?: { href: string; label: string };
  children?: ReactNode;
}

/** A page's heading, and the even spacing of what follows it. */
export function Page({ title, description, actions, back, children }: PageProps): ReactNode {
  return (
    <div className="space-y-4 sm:space-y-5">
      <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3 sm:pb-1 print:has-[~article]:hidden">
        <div className="min-w-0 flex-1 basis-48 sm:basis-64">
          {back && (
            <Link href={back.href} className="mb-2 -ml-1 inline-flex items-center gap-0.5 text-muted hover:text-ink">
              <ChevronLeft aria-hidden className="size-4" />
              {back.label}
            </Link>
          )}
          <h1 className="font-semibold text-xl tracking-tight sm:text-2xl">{title}</h1>
          {description && <div className="text-muted max-sm:text-[13px] sm:mt-1">{description}</div>}
        </div>
        {actions && <div className="flex max-w-full flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </div>
  );
}
