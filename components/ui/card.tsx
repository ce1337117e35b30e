import clsx from "clsx";
import type { ReactNode } from "react";

interface CardProps {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  footer?: ReactNode;
  /** No padding around the children: for a table or a list that reaches the edges. */
  flush?: boolean;
  id?: string;
  className?: string;
  children?: ReactNode;
}

export function Card({ title, description, actions, footer, flush, id, className, children }: CardProps): ReactNode {
  return (
    <section id={id} className={clsx("flex min-w-0 flex-col rounded-xl border bg-surface shadow-card", className)}>
      {title && (
        <div
          className={clsx(
            "flex flex-wrap items-start justify-between gap-x-4 gap-y-1.5 px-4 pt-4 sm:px-5",
            (flush || !children) && "pb-4",
            flush && children && "border-b",
          )}
        >
          {/* On a phone the actions stand beside the title alone, and the description has the whole width below. */}
          <div className={clsx("min-w-0 flex-1 basis-44", actions && "max-sm:contents")}>
            <h2 className="min-w-0 font-semibold text-[15px] leading-6 tracking-tight">{title}</h2>
            {description && <div className="order-last mt-0.5 w-full text-[13px] text-muted">{description}</div>}
          </div>
          {actions && <div className="flex max-w-full flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      {children && <div className={clsx("flex-1", !flush && "p-4 sm:px-5")}>{children}</div>}
      {footer && (
        <div className="rounded-b-xl border-t bg-canvas/60 px-4 py-3 text-[13px] text-muted sm:px-5">{footer}</div>
      )}
    </section>
  );
}
