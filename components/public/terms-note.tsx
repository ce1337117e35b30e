import type { ReactNode } from "react";
import type { SellerLinks } from "@/lib/kit/seller-links";

export function TermsNote({ links: { terms, privacy } }: { links: SellerLinks }): ReactNode {
  if (!terms) return null;
  return (
    <p className="text-center text-muted text-xs">
      By going on, you accept the{" "}
      <a className="link" href={terms}>
        terms of service
      </a>
      {privacy && (
        <>
          {" "}
          and the{" "}
          <a className="link" href={privacy}>
            privacy policy
          </a>
        </>
      )}
      .
    </p>
  );
}
