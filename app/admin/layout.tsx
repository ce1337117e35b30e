import {
  Activity,
  ChartColumn,
  KeyRound,
  LayoutDashboard,
  ListChecks,
  ScrollText,
  Tag,
  Tags,
  Users,
  Webhook,
} from "lucide-react";
import type { ReactNode } from "react";
import { AppShell } from "@/components/ui";
import { brandOf, requireStaff } from "@/lib/auth";

const NAV = [
  { href: "/admin", label: "Overview", icon: <LayoutDashboard aria-hidden /> },
  { href: "/admin/accounts", label: "Accounts", icon: <Users aria-hidden /> },
  { href: "/admin/catalog", label: "Plans and prices", icon: <Tags aria-hidden /> },
  { href: "/admin/health", label: "Health", icon: <Activity aria-hidden /> },
  { href: "/admin/webhooks", label: "Webhooks", icon: <Webhook aria-hidden /> },
  { href: "/admin/service-keys", label: "Service keys", icon: <KeyRound aria-hidden /> },
  { href: "/admin/audit", label: "Audit log", icon: <ScrollText aria-hidden /> },
  { href: "/admin/setup", label: "Setup", icon: <ListChecks aria-hidden /> },
];
const PRICING = { href: "/pricing", label: "Pricing page", icon: <Tag aria-hidden /> };
const PORTAL = { href: "/dashboard", label: "Your own account", icon: <ChartColumn aria-hidden /> };

export default async function AdminLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { runtime, user, memberships } = await requireStaff("see_accounts");
  return (
    <AppShell
      brand={brandOf(runtime.settings)}
      nav={NAV}
      moreNav={memberships.length > 0 ? [PORTAL, PRICING] : [PRICING]}
      top={<p className="px-2.5 font-medium text-muted text-xs uppercase tracking-wide">Admin console</p>}
      email={user.email}
    >
      {children}
    </AppShell>
  );
}
