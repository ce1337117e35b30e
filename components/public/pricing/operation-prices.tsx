import type { ReactNode } from "react";
import { Code } from "@/components/ui/code";
import type { OperationData } from "@/lib/guide/pricing-data";
import { ratesTable } from "@/lib/guide/write-prices";
import { GuideBlock } from "./guide-blocks";

/** `guideHref` is the page of the guide that has these operations. */
export function OperationPrices({
  operations,
  guideHref,
}: {
  operations: readonly OperationData[];
  guideHref: string;
}): ReactNode {
  return (
    <ul aria-label="Operations" className="divide-y">
      {operations.map(({ id, name, routes, price, rates, description, conditions, inputs }) => {
        const notes = [description, ...conditions].filter(Boolean).join(" ");
        return (
          <li key={id} className="wrap-anywhere grid gap-x-8 gap-y-1.5 px-4 py-3 sm:grid-cols-[2fr_3fr] sm:px-5">
            <div className="min-w-0">
              <h3 className="font-medium">
                <a href={`${guideHref}#operation-${id}`} className="hover:underline">
                  {name}
                </a>
              </h3>
              {routes.map((route) => (
                <p key={route} className="mt-0.5 font-mono text-muted text-xs">
                  {route}
                </p>
              ))}
            </div>
            <div className="min-w-0 space-y-1">
              <p>{price}</p>
              {notes && <p className="text-[13px] text-muted">{notes}</p>}
              {inputs.length > 0 && (
                <p className="flex flex-wrap gap-x-4 gap-y-1 text-muted text-xs">
                  {inputs.map(({ name, label, parameter }) => (
                    <span key={name}>
                      {label} <Code>{parameter}</Code>
                    </span>
                  ))}
                </p>
              )}
            </div>
            {rates && (
              <div className="wrap-normal my-1.5 min-w-0 sm:col-span-2">
                <GuideBlock block={ratesTable(name, rates)} />
              </div>
            )}
          </li>
        );
      })}
    </ul>
  );
}
