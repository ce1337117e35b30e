import { Inbox, type LucideIcon, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "./button";

interface EmptyStateProps {
  icon?: LucideIcon;
  title: string;
  action?: ReactNode;
  /** Makes the title the page's heading, where the state is the whole page. */
  wholePage?: boolean;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon = Inbox, title, action, wholePage, children }: EmptyStateProps): ReactNode {
  return (
    <div className="mx-auto flex max-w-md flex-col items-center px-4 py-12 text-center">
      <span className="mb-3 grid size-10 place-items-center rounded-lg border bg-subtle text-muted">
        <Icon aria-hidden className="size-5" />
      </span>
      {wholePage ? (
        <h1 className="font-semibold text-xl tracking-tight">{title}</h1>
      ) : (
        <p className="font-medium">{title}</p>
      )}
      {children && <div className="mt-1 text-balance text-muted">{children}</div>}
      {action && <div className="mt-4 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}

/** The outline of a page, or with `part` of one card, while it loads. */
export function LoadingState({ part }: { part?: boolean }): ReactNode {
  return (
    <div role="status" aria-busy className="space-y-5 motion-safe:animate-pulse">
      <span className="sr-only">Loading</span>
      {!part && <div className="h-8 w-44 rounded-md bg-line" />}
      {!part && <div className="h-24 rounded-xl border bg-surface" />}
      <div className="h-64 rounded-xl border bg-surface" />
    </div>
  );
}

export function NotFoundState({ href, label }: { href: string; label: string }): ReactNode {
  return (
    <EmptyState wholePage icon={SearchX} title="Page not found" action={<ButtonLink href={href}>{label}</ButtonLink>}>
      It may have been removed, or it may belong to an account or a role that you do not have.
    </EmptyState>
  );
}
