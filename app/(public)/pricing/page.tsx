import type { ReactNode } from "react";
import { Calculator } from "@/components/public/pricing/calculator";
import { ComingChanges, ComingChangesNotice } from "@/components/public/pricing/coming-changes";
import { GuideBlock } from "@/components/public/pricing/guide-blocks";
import { OperationPages } from "@/components/public/pricing/operation-pages";
import { OperationPrices } from "@/components/public/pricing/operation-prices";
import { PackCards } from "@/components/public/pricing/pack-cards";
import { pageOf } from "@/components/public/pricing/page-of";
import { PlanCards } from "@/components/public/pricing/plan-cards";
import { Card } from "@/components/ui";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import { publicPacks } from "@/lib/catalog/describing/describe-packs";
import { sellsOnlyPacks } from "@/lib/catalog/describing/describe-rules";
import { estimateMix } from "@/lib/catalog/describing/estimate-mix";
import { operationForm } from "@/lib/catalog/describing/mix-form";
import { publicCatalog } from "@/lib/catalog/describing/public-catalog";
import { findOperation } from "@/lib/catalog/pricing/estimate";
import { readGuide } from "@/lib/guide/make-guide";

export const metadata = { title: "Pricing" };

export default async function PricingPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, visitor } = await currentVisitor();
  const catalog = publicCatalog(runtime.catalogs.current);
  const [guide, query] = await Promise.all([readGuide(runtime), searchParams]);
  const { items, ...page } = pageOf(guide.operations, query.page);
  const coming = { catalog: runtime.catalogs.current, timeZone: visitor?.user.timeZone ?? "UTC" };
  return (
    <div className="space-y-14">
      <div>
        <h1 className="text-center font-semibold text-4xl tracking-tight">Pricing</h1>
        <p className="mt-3 mb-10 text-balance text-center text-base text-muted">
          {sellsOnlyPacks(catalog) ? "You buy credits in packs" : "A plan gives you credits"}, and each call spends
          some. The{" "}
          <a className="link" href="/pricing/guide">
            credits guide
          </a>{" "}
          has examples and every rule.
        </p>
        <ComingChangesNotice {...coming} />
        <PlanCards catalog={catalog} mayChoose={visitor?.memberships[0]?.role !== "member"} />
      </div>
      <ComingChanges {...coming} />
      {publicPacks(catalog).length > 0 && (
        <Part id="packs" title="Credit packs" text="Pay once for a set number of credits. Nothing renews.">
          <PackCards catalog={catalog} mayBuy={visitor?.memberships[0]?.role !== "member"} />
        </Part>
      )}
      {guide.operations.length > 0 && (
        <>
          <Part id="calculator" title="Estimate your month" text="Enter the calls you expect, and compare the plans.">
            <Calculator
              initial={estimateMix(catalog, query.mix === undefined ? null : String(query.mix))}
              operations={guide.operations.map(({ id, name }) => [id, name] as const)}
              forms={items.map(({ id }) => operationForm(catalog, findOperation(catalog, id)))}
            />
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
            <Card flush footer={guide.rules.join(" ")}>
              <OperationPrices
                operations={items}
                guideHref={page.number === 1 ? "/pricing/guide" : `/pricing/guide?page=${page.number}`}
              />
              <OperationPages {...page} className="border-t px-4 py-3 sm:px-5" />
            </Card>
          </Part>
        </>
      )}
      {guide.limits && (
        <Part id="limits" title="Limits" text="A call past a limit is refused and costs nothing.">
          <GuideBlock block={guide.limits} />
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
