import type { Alert } from "@/lib/alerts";
import { sellsCredits } from "@/lib/catalog/packs";
import { floorTo, HOUR_MS, isoTime, MINUTE_MS } from "@/lib/kit/time";
import { hasLargerPlan } from "@/lib/ledger/core/advice";
import type { Filters } from "../read-filters";
import { withParams } from "../viewer";

interface Step {
  label: string;
  href: string;
}

/** Where the reader of an alert can go to act on it. Each sees only the pages that are open to them. */
export function stepsOf(alert: Alert, filters: Filters): Step[] {
  const { base, role } = filters.viewer;
  const requests = (params: Record<string, string | null>): string => withParams(`${base}/requests`, params);
  const keys = (label: string): Step[] => (role ? [{ label, href: `${base}/keys` }] : []);
  const billing = (label: string, part = ""): Step[] =>
    role === "owner" ? [{ label, href: `${base}/billing${part}` }] : [];
  switch (alert.kind) {
    case "threshold":
      return alert.percent >= 100 ? waysToMore(alert.pool, filters) : [];
    case "credits_low":
      return waysToMore(alert.pool, filters);
    case "calls_refused":
      return [
        { label: "See refused calls", href: requests({ outcome: "refused" }) },
        ...waysToMore(alert.pool, filters),
      ];
    case "key_budget_reached":
      return keys("Open keys");
    case "spike": {
      const end = floorTo(alert.data.at, MINUTE_MS) + MINUTE_MS;
      const href = requests({ key: alert.data.keyId, from: isoTime(end - HOUR_MS), to: isoTime(end) });
      return [{ label: "See those calls", href }, ...(alert.data.keyId ? keys("Open keys") : [])];
    }
    case "trial_ending":
    case "trial_ended":
      return billing("Choose a plan", "#plans");
    case "spending_cap_reached":
      return billing("Raise the cap", "#auto-top-up");
    default:
      return billing("Open billing");
  }
}

function waysToMore(pool: string, { view, viewer }: Filters): Step[] {
  const { terms } = view.standing;
  const pays = viewer.role === "owner" && view.paymentsOn;
  const plans = { label: "See larger plans", href: pays ? `${viewer.base}/billing#plans` : "/pricing" };
  return [
    ...(pays && sellsCredits(view.catalog, terms, pool)
      ? [{ label: "Top up", href: `${viewer.base}/billing#buy` }]
      : []),
    ...(viewer.role && hasLargerPlan(view.catalog, terms, pool, view.balances.get(pool)?.allowance ?? 0n)
      ? [plans]
      : []),
  ];
}
