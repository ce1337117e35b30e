import clsx from "clsx";
import type { ReactNode } from "react";
import { Link } from "./link";

/** A longer name takes several lines, in smaller type. */
const LONG_NAME = 24;

export interface Brand {
  name: string;
  logoUrl?: string | null;
}

/** The seller's logo, or else their initial in their colour, with their name. */
export function BrandMark({ brand, href }: { brand: Brand; href: string }): ReactNode {
  return (
    <Link href={href} className="flex min-w-0 items-center gap-2.5 rounded-md font-semibold text-[15px] tracking-tight">
      {brand.logoUrl ? (
        <img src={brand.logoUrl} alt="" className="h-7 w-auto max-w-24 shrink-0 object-contain" />
      ) : (
        <span aria-hidden className="grid size-7 shrink-0 place-items-center rounded-lg bg-brand text-on-brand text-sm">
          {[...brand.name][0]?.toUpperCase()}
        </span>
      )}
      <span className={clsx("wrap-anywhere min-w-0 leading-tight", brand.name.length > LONG_NAME && "text-[13px]")}>
        {brand.name}
      </span>
    </Link>
  );
}
