import type { ReactNode } from "react";
import { LINK_LABELS, type SellerLinks } from "@/lib/kit/seller-links";

/** The seller's docs, support, terms and privacy policy, for the foot of a page. */
export function SellerLinkList({ links, className }: { links: SellerLinks; className?: string }): ReactNode {
  const given = LINK_LABELS.flatMap(([name, label]) => (links[name] ? { label, href: links[name] } : []));
  if (given.length === 0) return null;
  return (
    <nav
      aria-label="Help and legal"
      className={`flex flex-wrap gap-x-5 gap-y-2 text-[13px] text-muted ${className ?? ""}`}
    >
      {given.map(({ label, href }) => (
        <a key={label} href={href} className="hover:text-ink hover:underline">
          {label}
        </a>
      ))}
    </nav>
  );
}
