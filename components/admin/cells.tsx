import Link from "next/link";
import type { ReactNode } from "react";
import { Badge, formatCredits, formatDateTime, formatNumber } from "@/components/ui";
import { decimalsOf } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import type { Units } from "@/lib/kit/amounts";

export function TextLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link prefetch={false} href={href} className="link wrap-anywhere">
      {children}
    </Link>
  );
}

export function AccountLink({ id, name }: { id: string; name: string | undefined }): ReactNode {
  return (
    <Link prefetch={false} href={`/admin/accounts/${id}`} className="wrap-anywhere font-medium hover:underline">
      {name ?? id}
    </Link>
  );
}

export function receiptPath(accountId: string, entryId: string): string {
  return `/admin/accounts/${accountId}/view/requests/${entryId}`;
}

export function When({ at, timeZone }: { at: Date | number; timeZone: string }): ReactNode {
  return <span className="whitespace-nowrap">{formatDateTime(at, timeZone)}</span>;
}

/** A second, quieter line in a cell. */
export function Note({ children }: { children: ReactNode }): ReactNode {
  return children ? <p className="wrap-anywhere font-normal text-muted text-xs">{children}</p> : null;
}

export function Muted({ children }: { children: ReactNode }): ReactNode {
  return <span className="text-muted">{children}</span>;
}

/** What a card says in place of a list that is rightly empty. */
export function AllClear({ children }: { children: ReactNode }): ReactNode {
  return <p className="px-4 py-6 text-center text-muted sm:px-5">{children}</p>;
}

/** The footer of a card whose list is cut short. */
export function moreThanShown(shown: number, total: number): string | undefined {
  return total > shown ? `The first ${shown} of ${formatNumber(total)}.` : undefined;
}

export function AccountState({ suspended, closedAt }: { suspended: boolean; closedAt: unknown }): ReactNode {
  if (closedAt !== null) return <Badge>Closed</Badge>;
  return suspended ? <Badge tone="danger">Suspended</Badge> : <Badge tone="ok">Open</Badge>;
}

export function planName({ plans }: Catalog, id: string): string {
  return plans.get(id)?.name ?? id;
}

export function creditsIn(catalog: Catalog, pool: string, units: Units): string {
  return formatCredits(units, decimalsOf(catalog, pool));
}

const REFUSALS: Readonly<Record<string, string>> = {
  insufficient_credits: "Out of credits",
  key_budget_exceeded: "Over the key's budget",
  over_max_credits: "Over the caller's own maximum",
  rate_limited: "Over a rate limit",
  too_many_in_flight: "Too many calls in flight",
  input_cap_exceeded: "Over an input cap",
  plan_has_no_api_access: "Plan has no API access",
  operation_not_in_plan: "Operation not in the plan",
  key_not_allowed: "Not allowed for the key",
  account_suspended: "Account suspended",
  invalid_api_key: "Key revoked or expired",
  invalid_request: "Malformed request",
  unknown_route: "Unknown route",
  too_large: "Request too large",
};

export function refusalName(code: string): string {
  return REFUSALS[code] ?? code;
}
