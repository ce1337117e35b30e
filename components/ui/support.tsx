"use client";

import { createContext, type ReactNode, use } from "react";
import { ASKS_FOR_CONTACT } from "@/lib/kit/seller-links";

const SupportContext = createContext<string | null>(null);

/** Gives every page the address in FAREBOX_SUPPORT_URL. */
export function SupportScope({ url, children }: { url: string | null; children: ReactNode }): ReactNode {
  return <SupportContext value={url}>{children}</SupportContext>;
}

/** A message in which "contact us" or "get in touch" is a link to the seller's support, or to `href`. */
export function SupportText({ text, href }: { text: string; href?: string | undefined }): ReactNode {
  const url = href ?? use(SupportContext);
  const [before, words, ...after] = text.split(ASKS_FOR_CONTACT);
  if (!url || words === undefined) return text;
  return (
    <span key={text}>
      {before}
      <a className="link" href={url}>
        {words}
      </a>
      {after.join("")}
    </span>
  );
}
