import {
  ArrowLeft,
  BookOpen,
  ChartColumn,
  Coins,
  CreditCard,
  FileText,
  Gauge,
  KeyRound,
  Mail,
  ReceiptText,
  Settings,
  ShieldCheck,
  Tag,
} from "lucide-react";
import type { ReactNode } from "react";
import { AccountScope } from "@/components/portal/shell/account-scope";
import { AccountSwitcher, OnlyAccount } from "@/components/portal/shell/account-switcher";
import { RedrawInBrowserZone } from "@/components/portal/shell/redraw-in-browser-zone";
import { RemovalNotices } from "@/components/public/removal-notices";
import { AppShell, ButtonLink, Notice } from "@/components/ui";
import { SellerLinkList } from "@/components/ui/seller-links";
import { findInvitations } from "@/lib/access";
import { brandOf, requireMember } from "@/lib/auth";
import { switchAccountAction } from "./shell-actions";

const NAV = [
  { href: "/dashboard", label: "Overview", icon: <Gauge aria-hidden /> },
  { href: "/dashboard/usage", label: "Usage", icon: <ChartColumn aria-hidden /> },
  { href: "/dashboard/requests", label: "Requests", icon: <ReceiptText aria-hidden /> },
  { href: "/dashboard/credits", label: "Credits", icon: <Coins aria-hidden /> },
  { href: "/dashboard/statements", label: "Statements", icon: <FileText aria-hidden /> },
  { href: "/dashboard/keys", label: "Keys", icon: <KeyRound aria-hidden /> },
  { href: "/dashboard/billing", label: "Billing", icon: <CreditCard aria-hidden />, ownersOnly: true },
  { href: "/dashboard/settings", label: "Settings", icon: <Settings aria-hidden /> },
];
const PRICING = { href: "/pricing", label: "Pricing", icon: <Tag aria-hidden /> };
const GUIDE = { href: "/pricing/guide", label: "Credits guide", icon: <BookOpen aria-hidden /> };
const DEMO_MAIL = { href: "/demo/mail", label: "Demo mail", icon: <Mail aria-hidden /> };
const ADMIN = { href: "/admin", label: "Admin console", icon: <ShieldCheck aria-hidden /> };

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { runtime, user, memberships, accountId, accountName, role, portalSession } = await requireMember();
  const invitations = portalSession
    ? []
    : await findInvitations(runtime.prisma, runtime.clock.date(), { email: user.email });
  const returnUrl = portalSession?.returnUrl;
  return (
    <AccountScope accountId={accountId}>
      <AppShell
        brand={brandOf(runtime.settings)}
        nav={NAV.filter((item) => role === "owner" || !item.ownersOnly)}
        moreNav={[...(user.staffRole ? [ADMIN] : []), ...(runtime.settings.demo ? [DEMO_MAIL] : []), PRICING, GUIDE]}
        top={
          portalSession ? (
            <OnlyAccount membership={{ accountId, accountName, role }} />
          ) : (
            <AccountSwitcher accountId={accountId} memberships={memberships} action={switchAccountAction} />
          )
        }
        email={user.email || "Signed in"}
        signOutTo={portalSession && (returnUrl ?? "/portal/ended")}
      >
        {returnUrl && (
          <a href={returnUrl} className="link flex w-fit items-center gap-1.5 print:hidden">
            <ArrowLeft aria-hidden className="size-4 shrink-0" /> Back to {runtime.settings.brand.name}
          </a>
        )}
        {portalSession && !user.hasTimeZone && <RedrawInBrowserZone />}
        <RemovalNotices {...{ runtime, user, memberships }} />
        {invitations.map(({ id, accountName }) => (
          <Notice
            key={id}
            action={
              <ButtonLink size="sm" href={`/invitations/${id}`}>
                See the invitation
              </ButtonLink>
            }
          >
            You are invited to join {accountName}.
          </Notice>
        ))}
        {children}
        <SellerLinkList links={runtime.settings.links} className="pt-6 print:hidden" />
      </AppShell>
    </AccountScope>
  );
}
