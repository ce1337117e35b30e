import { LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { type Brand, BrandMark } from "./brand-mark";
import { type NavItem, NavLinks, SidePanel } from "./side-nav";
import { SignOutButton } from "./sign-out-button";

interface AppShellProps {
  brand: Brand;
  /** The first item is also where the logo leads. */
  nav: readonly NavItem[];
  /** Links that leave this part of the product, shown at the foot. */
  moreNav?: readonly NavItem[];
  /** Shown above the navigation: the account switcher, or a badge. */
  top?: ReactNode;
  /** The signed-in address. */
  email: string;
  /** Where signing out leads, if not to the sign-in page. */
  signOutTo?: string;
  children: ReactNode;
}

export function AppShell({ brand, nav, moreNav = [], top, email, signOutTo, children }: AppShellProps): ReactNode {
  return (
    <div className="min-h-dvh lg:flex">
      <a
        href="#content"
        className="fixed top-2 left-2 z-50 -translate-y-16 rounded-md border bg-surface px-3 py-2 focus:translate-y-0 print:hidden"
      >
        Skip to content
      </a>
      <SidePanel mark={<BrandMark brand={brand} href={nav[0]?.href ?? "/"} />}>
        {top}
        <NavLinks label="Main" items={nav} />
        <div className="mt-auto space-y-2">
          {moreNav.length > 0 && <NavLinks label="More" items={moreNav} />}
          <div className="flex items-center justify-between gap-1 border-t pt-3 pl-2.5">
            <span className="truncate text-[13px] text-muted" title={email}>
              {email}
            </span>
            <SignOutButton
              to={signOutTo}
              variant="ghost"
              size="sm"
              aria-label="Sign out"
              title="Sign out"
              className="px-1.5!"
            >
              <LogOut aria-hidden />
            </SignOutButton>
          </div>
        </div>
      </SidePanel>
      <main id="content" className="min-w-0 flex-1">
        <div className="mx-auto max-w-6xl space-y-5 px-4 py-4 sm:px-8 sm:py-6 lg:py-8 print:p-0">{children}</div>
      </main>
    </div>
  );
}
