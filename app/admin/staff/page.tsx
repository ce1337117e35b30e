import type { ReactNode } from "react";
import { InviteStaffDialog, RolesCard, StaffCard, SupportLimitsCard } from "@/components/admin/staff-cards";
import { Notice, Page } from "@/components/ui";
import { requireStaff } from "@/lib/auth";
import { canDeliverMail } from "@/lib/kit/mail";
import { inviteStaffAction, removeStaffAction, setStaffRoleAction, setSupportLimitAction } from "./actions";

export const metadata = { title: "Staff" };

export default async function StaffPage(): Promise<ReactNode> {
  const admin = await requireStaff("manage_staff");
  return (
    <Page
      title="Staff"
      description="Who can use this console, and what they may do."
      actions={<InviteStaffDialog invite={inviteStaffAction} />}
    >
      {!canDeliverMail(admin.runtime.settings) && (
        <Notice tone="warn">
          Mail is not set up, so nobody gets an invitation or a sign-in link. Set SMTP_URL and restart.
        </Notice>
      )}
      <StaffCard {...admin} invite={inviteStaffAction} setRole={setStaffRoleAction} remove={removeStaffAction} />
      <SupportLimitsCard {...admin} setLimit={setSupportLimitAction} />
      <RolesCard />
    </Page>
  );
}
