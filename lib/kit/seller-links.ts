// The seller's own pages, which the portal, mails and messages point to. Browsers load this file too.

/** Each is null unless its setting is given. */
export type SellerLinks = Record<"support" | "docs" | "terms" | "privacy", string | null>;

export const LINK_LABELS: readonly [name: keyof SellerLinks, label: string][] = [
  ["docs", "API docs"],
  ["support", "Support"],
  ["terms", "Terms"],
  ["privacy", "Privacy"],
];

/** The words by which a message sends its reader to the seller. A page makes them a link, and plain text adds the address. */
export const ASKS_FOR_CONTACT = /\b(contact (?:us|support)|get in touch)\b/i;

export function withSupportLink(message: string, { support }: SellerLinks): string {
  return support && ASKS_FOR_CONTACT.test(message) ? `${message} Support: ${support}` : message;
}

export function linksOf(values: Partial<Record<`FAREBOX_${Uppercase<keyof SellerLinks>}_URL`, string>>): SellerLinks {
  return {
    support: values.FAREBOX_SUPPORT_URL ?? null,
    docs: values.FAREBOX_DOCS_URL ?? null,
    terms: values.FAREBOX_TERMS_URL ?? null,
    privacy: values.FAREBOX_PRIVACY_URL ?? null,
  };
}
