import type { ReactNode } from "react";
import { estimateMix, operationForm } from "@/components/public/pricing/estimate-mix";
import { MixEditor } from "@/components/public/pricing/mix-editor";
import { MonthCost } from "@/components/public/pricing/month-cost";
import { PlanCards } from "@/components/public/pricing/plan-cards";
import { OperationPrices, PlanLimits } from "@/components/public/pricing/price-tables";
import { Notice } from "@/components/ui";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import { limitRows } from "@/lib/catalog/describing/describe-terms";

export const metadata = { title: "Pricing" };

export default async function PricingPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, visitor } = await currentVisitor();
  const catalog = runtime.catalogs.current;
  const { lines, results, month, mangled } = estimateMix(catalog, (await searchParams).mix);
  return (
    <div className="space-y-14">
      <div>
        <h1 className="text-center font-semibold text-4xl tracking-tight">Pricing</h1>
        <p className="mt-3 mb-10 text-balance text-center text-base text-muted">
          A plan gives you credits, and each call spends some. Every charge comes with its arithmetic.
        </p>
        <PlanCards catalog={catalog} mayChoose={visitor?.memberships[0]?.role !== "member"} />
      </div>
      {catalog.operations.size > 0 && (
        <>
          <Part id="calculator" title="Estimate your month" text="Enter the calls you expect, and compare the plans.">
            {mangled && <Notice tone="warn">The estimate in this link could not be read, so this is a new one.</Notice>}
            <MixEditor
              operations={[...catalog.operations.values()].map(operationForm)}
              priced={lines}
              results={results}
            >
              <MonthCost catalog={catalog} month={month} />
            </MixEditor>
          </Part>
          <Part
            id="operations"
            title="What each call costs"
            text={
              [...catalog.operations.values()].some(({ byPlan }) => byPlan)
                ? "Some prices depend on your plan."
                : "The same on every plan."
            }
          >
            <OperationPrices catalog={catalog} />
          </Part>
        </>
      )}
      {limitRows(catalog).length > 0 && (
        <Part id="limits" title="Limits" text="A call past a limit is refused and costs nothing.">
          <PlanLimits catalog={catalog} />
        </Part>
      )}
    </div>
  );
}

function Part({
  id,
  title,
  text,
  children,
}: {
  id: string;
  title: string;
  text: string;
  children: ReactNode;
}): ReactNode {
  return (
    <section id={id} className="scroll-mt-6 space-y-4">
      <div>
        <h2 className="font-semibold text-xl tracking-tight">{title}</h2>
        <p className="mt-1 text-muted">{text}</p>
      </div>
      {children}
    </section>
  );
}
