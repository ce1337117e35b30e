import {
  Activity,
  ChartColumn,
  KeyRound,
  Landmark,
  LayoutDashboard,
  ListChecks,
  Mail,
  ScrollText,
  ShieldCheck,
  Tag,
  Tags,
  Undo2,
  Users,
  Webhook,
} from "lucide-react";
import type { ReactNode } from "react";
import { AppShell } from "@/components/ui";
import type { NavItem } from "@/components/ui/side-nav";
import { may, type Permission } from "@/lib/access/permissions";
import { brandOf, requireStaff } from "@/lib/auth";

const NAV: Record<string, (NavItem & { needs: Permission })[]> = {
  business: [
    { needs: "see_reports", href: "/admin", label: "Overview", icon: <LayoutDashboard aria-hidden /> },
    { needs: "see_accounts", href: "/admin/accounts", label: "Accounts", icon: <Users aria-hidden /> },
    { needs: "see_reports", href: "/admin/revenue", label: "Revenue", icon: <Landmark aria-hidden /> },
    { needs: "manage_catalog", href: "/admin/catalog", label: "Plans and prices", icon: <Tags aria-hidden /> },
    { needs: "manage_billing", href: "/admin/reversals", label: "Reversals", icon: <Undo2 aria-hidden /> },
  ],
  system: [
    { needs: "see_reports", href: "/admin/health", label: "Health", icon: <Activity aria-hidden /> },
    { needs: "manage_system", href: "/admin/webhooks", label: "Webhooks", icon: <Webhook aria-hidden /> },
    { needs: "manage_system", href: "/admin/mail", label: "Mail", icon: <Mail aria-hidden /> },
    { needs: "manage_system", href: "/admin/setup", label: "Setup", icon: <ListChecks aria-hidden /> },
  ],
  access: [
    { needs: "manage_staff", href: "/admin/staff", label: "Staff", icon: <ShieldCheck aria-hidden /> },
    { needs: "manage_staff", href: "/admin/service-keys", label: "Service keys", icon: <KeyRound aria-hidden /> },
    { needs: "see_reports", href: "/admin/audit", label: "Audit log", icon: <ScrollText aria-hidden /> },
  ],
};
const PRICING = { href: "/pricing", label: "Pricing page", icon: <Tag aria-hidden /> };
const PORTAL = { href: "/dashboard", label: "Your own account", icon: <ChartColumn aria-hidden /> };

export default async function AdminLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { runtime, user, memberships } = await requireStaff("see_accounts");
  return (
    <AppShell
      brand={brandOf(runtime.settings)}
      nav={Object.entries(NAV).flatMap(([group, items]) =>
        items.filter(({ needs }) => may(user, needs)).map((item) => ({ ...item, group })),
      )}
      moreNav={memberships.length > 0 ? [PORTAL, PRICING] : [PRICING]}
      top={<p className="px-2.5 font-medium text-muted text-xs uppercase tracking-wide">{user.staffRole} console</p>}
      email={user.email}
      signOutTo={runtime.settings.signInUrl ? "/sign-in?next=/admin" : undefined}
    >
      {children}
    </AppShell>
  );
}
