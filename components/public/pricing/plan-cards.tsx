import { Check, Minus } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink, formatMoney } from "@/components/ui";
import { SupportText } from "@/components/ui/support";
import { describeOffer, isNegotiated } from "@/lib/catalog/describing/describe-terms";
import { leavingOf } from "@/lib/catalog/leaving";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";

interface PlanCardsProps {
  catalog: Catalog;
  /** False for a member, to whom the billing page is closed. */
  mayChoose: boolean;
}

export function PlanCards({ catalog, mayChoose }: PlanCardsProps): ReactNode {
  return (
    <ul aria-label="Plans" className="grid grid-cols-[repeat(auto-fit,minmax(12.5rem,1fr))] gap-4">
      {[...catalog.plans.values()].map((plan) => (
        <PlanCard key={plan.id} catalog={catalog} plan={plan} mayChoose={mayChoose} />
      ))}
    </ul>
  );
}

function PlanCard({ catalog, plan, mayChoose }: PlanCardsProps & { plan: PlanTerms }): ReactNode {
  const money = (cents: bigint): string => formatMoney(cents, plan.currency, { trim: true });
  const isLeaving = leavingOf(catalog, plan) !== undefined;
  return (
    <li className="flex min-w-0 flex-col rounded-xl border bg-surface p-5 shadow-card">
      <h2 className="font-semibold text-[15px]">{plan.name}</h2>
      <p className="mt-2 font-semibold text-3xl tracking-tight">
        {plan.priceCents === null ? "Custom" : money(plan.priceCents)}{" "}
        {plan.priceCents !== null && <span className="font-normal text-muted text-sm tracking-normal">a month</span>}
      </p>
      {plan.yearlyPriceCents !== null && (
        <p className="mt-1 text-[13px] text-muted">or {money(plan.yearlyPriceCents)} a year</p>
      )}
      {plan.description && <p className="mt-3 break-words text-[13px] text-muted">{plan.description}</p>}
      <ul className="my-5 flex-1 space-y-2 text-[13px]">
        {describeOffer(catalog, plan).map((benefit) => (
          <li key={benefit} className="flex gap-2">
            <Check aria-hidden className="mt-0.5 size-4 shrink-0 text-accent" />
            <span className="min-w-0 break-words">{benefit}</span>
          </li>
        ))}
        {!plan.apiAccess && (
          <li className="flex gap-2 text-muted">
            <Minus aria-hidden className="mt-0.5 size-4 shrink-0" /> No API access
          </li>
        )}
      </ul>
      {plan.contact && !isNegotiated(catalog, plan) && (
        <a className="link mb-3 text-center text-[13px]" href={plan.contact}>
          Ask about {plan.name}
        </a>
      )}
      {plan.trial && plan.priceCents !== null && mayChoose && !isLeaving && (
        <ButtonLink
          href={`/dashboard/billing?${new URLSearchParams({ trial: plan.id })}#plans`}
          className="mb-2 px-2! text-center"
        >
          Try {plan.name} for free
        </ButtonLink>
      )}
      {plan.id === catalog.signupPlan ? (
        <ButtonLink href="/dashboard">Get started</ButtonLink>
      ) : isLeaving ? (
        <p className="grid min-h-9 place-items-center text-[13px] text-muted">No longer offered</p>
      ) : plan.contact && plan.priceCents === null ? (
        <ButtonLink plain href={plan.contact}>
          Get in touch
        </ButtonLink>
      ) : plan.priceCents === null || !mayChoose ? (
        <p className="grid min-h-9 place-items-center text-[13px] text-muted">
          <SupportText text={plan.priceCents === null ? "Get in touch to agree terms" : "An owner can choose this"} />
        </p>
      ) : (
        <ButtonLink
          href={`/dashboard/billing?${new URLSearchParams({ plan: plan.id })}#plans`}
          variant="primary"
          className="px-2! text-center"
        >
          Choose {plan.name}
        </ButtonLink>
      )}
    </li>
  );
}
