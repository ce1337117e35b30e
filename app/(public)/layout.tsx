import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui";
import { BrandMark } from "@/components/ui/brand-mark";
import { SellerLinkList } from "@/components/ui/seller-links";
import { brandOf, currentVisitor } from "@/lib/auth";

export default async function PublicLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { runtime, visitor } = await currentVisitor();
  return (
    <div className="flex min-h-dvh flex-col">
      <header className="border-b bg-surface">
        <div className="mx-auto flex min-h-14 max-w-6xl items-center justify-between gap-3 px-4 py-2 sm:px-8">
          <BrandMark brand={brandOf(runtime.settings)} href="/" />
          <nav aria-label="Main" className="flex shrink-0 items-center gap-1.5">
            <ButtonLink href="/pricing" variant="ghost" size="sm">
              Pricing
            </ButtonLink>
            <ButtonLink href="/pricing/guide" variant="ghost" size="sm" className="max-sm:hidden!">
              Credits guide
            </ButtonLink>
            <ButtonLink href={visitor ? "/dashboard" : "/sign-in"} size="sm">
              {visitor ? "Dashboard" : "Sign in"}
            </ButtonLink>
          </nav>
        </div>
      </header>
      <main className="mx-auto w-full max-w-6xl flex-1 px-4 py-10 sm:px-8 sm:py-14">{children}</main>
      <SellerLinkList links={runtime.settings.links} className="justify-center border-t px-4 py-6" />
    </div>
  );
}
