import type { ReactNode } from "react";
import { AccountCard, CloseAccountCard } from "@/components/portal/settings/account-cards";
import { AlertsCard } from "@/components/portal/settings/alerts-card";
import { MembersCard } from "@/components/portal/settings/members-card";
import { ProfileCard } from "@/components/portal/settings/profile-card";
import { UsageSummary } from "@/components/portal/settings/usage-summary";
import { Page } from "@/components/ui";
import { findInvitations, listMembers } from "@/lib/access";
import { readAlertSettings } from "@/lib/alerts";
import { requireMember } from "@/lib/auth";
import { listMutedMails } from "@/lib/kit/mail";
import { closeAccountAction, renameAccountAction, saveAlertsAction, saveProfileAction } from "./actions";
import {
  changeRoleAction,
  inviteAction,
  leaveAccountAction,
  removeMemberAction,
  withdrawInvitationAction,
} from "./member-actions";

export const metadata = { title: "Settings" };

const MEMBER_ACTIONS = {
  invite: inviteAction,
  withdraw: withdrawInvitationAction,
  changeRole: changeRoleAction,
  remove: removeMemberAction,
  leave: leaveAccountAction,
};

export default async function SettingsPage(): Promise<ReactNode> {
  const { runtime, user, accountId, accountName, role, portalSession } = await requireMember();
  const membership = { accountId, accountName, role };
  const isOwner = role === "owner";
  const [view, members, invitations, alerts] = await Promise.all([
    runtime.ledger.read(accountId),
    listMembers(runtime.prisma, accountId),
    isOwner ? findInvitations(runtime.prisma, runtime.clock.date(), { accountId }) : [],
    isOwner && readAlertSettings(runtime, accountId),
  ]);
  return (
    <Page
      title="Settings"
      description={`${portalSession ? "This" : "Your profile, this"} account, and who can open it.`}
    >
      {!portalSession && <ProfileCard user={user} action={saveProfileAction} />}
      <UsageSummary view={view} timeZone={user.timeZone} />
      <AccountCard membership={membership} action={renameAccountAction} />
      {alerts && <AlertsCard {...alerts} action={saveAlertsAction} />}
      <MembersCard
        {...{ user, isOwner, members, invitations }}
        signsInHere={!runtime.settings.signInUrl}
        mailsInvitations={!(await listMutedMails(runtime.prisma)).has("invitation")}
        actions={MEMBER_ACTIONS}
      />
      {isOwner && <CloseAccountCard membership={membership} action={closeAccountAction} />}
    </Page>
  );
}
