import type { ReactNode } from "react";
import { ActionButton, Badge, Card, ConfirmDialog, formatDate, SelectField, Table, TextField } from "@/components/ui";
import { listMembers, type Member } from "@/lib/access";
import type { Actions } from "@/lib/auth/form-state";
import { AllClear, Muted, Note } from "../cells";
import { Permitted } from "../permitted";
import type { AccountPage } from "./account-page";

const ROLES = [
  { value: "member", label: "Member: sees usage and manages keys" },
  { value: "owner", label: "Owner: also manages money and members" },
];

export async function MembersCard({
  page: { runtime, account, user },
  setMember,
}: { page: AccountPage } & Actions<"setMember">): Promise<ReactNode> {
  if (account.closedAt !== null) return null;
  const members = await listMembers(runtime.prisma, account.id);
  const owners = members.filter(({ role }) => role === "owner").length;
  const add = (
    <Permitted to="manage_accounts">
      <ConfirmDialog
        trigger="Add a member"
        triggerProps={{ size: "sm" }}
        title="Add a member"
        description="Whoever signs in with this address gets into the account. No mail is sent."
        confirmLabel="Add the member"
        action={setMember}
        hidden={{ accountId: account.id }}
      >
        <TextField required name="email" inputMode="email" label="Email" autoComplete="off" />
        <SelectField name="role" label="Role" options={owners > 0 ? ROLES : ROLES.slice(1)} />
      </ConfirmDialog>
    </Permitted>
  );
  return (
    <Card flush title="Members" actions={add}>
      <Table
        label="The account's members"
        className="sm:max-h-96"
        rows={members}
        rowKey={({ userId }) => userId}
        empty={<AllClear>Nobody can sign in to this account yet.</AllClear>}
        columns={[
          {
            header: "Member",
            cell: ({ email, name }) => (
              <>
                <span className="wrap-anywhere font-medium">{email}</span>
                <Note>{name}</Note>
              </>
            ),
          },
          { header: "Role", cell: ({ role }) => (role === "owner" ? <Badge>Owner</Badge> : "Member") },
          {
            header: "Last signed in",
            cell: ({ signedInAt }) => (signedInAt ? formatDate(signedInAt, user.timeZone) : <Muted>Never</Muted>),
          },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: (member) => {
              const onlyOwner = member.role === "owner" && owners === 1;
              const alone = members.length === 1;
              return (
                <Permitted to="manage_accounts">
                  <MemberActions accountId={account.id} {...{ member, onlyOwner, alone, setMember }} />
                </Permitted>
              );
            },
          },
        ]}
      />
    </Card>
  );
}

function MemberActions({
  accountId,
  member: { email, role },
  onlyOwner,
  alone,
  setMember,
}: { accountId: string; member: Member; onlyOwner: boolean; alone: boolean } & Actions<"setMember">): ReactNode {
  const [other, label] = role === "owner" ? ["member", "Make a member"] : ["owner", "Make an owner"];
  return (
    <div className="flex justify-end gap-2">
      {!onlyOwner && (
        <ActionButton
          size="sm"
          action={setMember}
          hidden={{ accountId, email, role: other }}
          aria-label={`${label}: ${email}`}
        >
          {label}
        </ActionButton>
      )}
      {(!onlyOwner || alone) && (
        <ConfirmDialog
          danger
          trigger="Remove"
          triggerProps={{ size: "sm", "aria-label": `Remove ${email}` }}
          title="Remove this member?"
          description={`${email} loses access at once. The account's keys go on working.`}
          confirmLabel="Remove the member"
          action={setMember}
          hidden={{ accountId, email, role: "none" }}
        />
      )}
    </div>
  );
}
