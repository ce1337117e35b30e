import type { ReactNode } from "react";
import { ButtonLink, formatDateTime, Notice } from "@/components/ui";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { Filters } from "../read-filters";

export function TrialNotice({ filters: { view, viewer } }: { filters: Filters }): ReactNode {
  const { timeline, terms } = view.standing;
  const ending = trialEndOf(timeline);
  if (!ending) return null;
  const subscribe = viewer.role === "owner" && view.paymentsOn && (
    <ButtonLink size="sm" href={`${viewer.base}/billing?${new URLSearchParams({ plan: terms.id })}#plans`}>
      Subscribe
    </ButtonLink>
  );
  return (
    <Notice
      title={`You are trying ${terms.name} until ${formatDateTime(ending.from, viewer.timeZone)}`}
      action={subscribe}
    >
      The account then moves to {ending.plan.base.name}, and nothing is charged.
    </Notice>
  );
}
