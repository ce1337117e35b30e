import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink, formatMoney } from "@/components/ui";
import { describePackTerms, publicPacks } from "@/lib/catalog/describing/describe-packs";
import { packStays } from "@/lib/catalog/leaving";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import type { Catalog } from "@/lib/catalog/types";

/** `mayBuy` is false for a member, to whom the billing page is closed. */
export function PackCards({ catalog, mayBuy }: { catalog: Catalog; mayBuy: boolean }): ReactNode {
  return (
    <ul aria-label="Credit packs" className="grid grid-cols-[repeat(auto-fit,minmax(12.5rem,1fr))] gap-4">
      {publicPacks(catalog).map((pack) => (
        <li key={pack.id} className="flex min-w-0 flex-col rounded-xl border bg-surface p-5 shadow-card">
          <h3 className="wrap-anywhere font-semibold text-[15px]">{pack.name}</h3>
          <p className="mt-2 font-semibold text-3xl tracking-tight">
            {formatMoney(pack.cents, catalog.currency, { trim: true })}{" "}
            <span className="font-normal text-muted text-sm tracking-normal">once</span>
          </p>
          <ul className="mt-5 flex-1 space-y-2 text-[13px]">
            {[describeAmount(pack.units, pack.pool), ...describePackTerms(catalog, pack)].map((line) => (
              <li key={line} className="flex gap-2">
                <Check aria-hidden className="mt-0.5 size-4 shrink-0 text-accent" />
                <span className="min-w-0">{line}</span>
              </li>
            ))}
          </ul>
          {!packStays(catalog, pack) && (
            <p className="mt-5 grid min-h-9 place-items-center text-[13px] text-muted">No longer offered</p>
          )}
          {mayBuy && !pack.plans && packStays(catalog, pack) && (
            <ButtonLink href="/dashboard/billing#buy" className="mt-5 px-2! text-center">
              Buy {pack.name}
            </ButtonLink>
          )}
        </li>
      ))}
    </ul>
  );
}
