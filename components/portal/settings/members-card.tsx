import { UserPlus } from "lucide-react";
import type { ReactNode } from "react";
import {
  ActionButton,
  Badge,
  Card,
  type Column,
  ConfirmDialog,
  formatDate,
  SelectField,
  Table,
  TextField,
} from "@/components/ui";
import { INVITATION_DAYS, type Invitation, type Member, type Role, type User } from "@/lib/access";
import type { FormAction } from "@/lib/auth";

const ROLE_NAMES: Record<Role, string> = { member: "Member", owner: "Owner" };
const ROLE_FIELD = {
  name: "role",
  label: "Role",
  hint: "Members see usage and manage keys. Owners also manage billing and members.",
  options: Object.entries(ROLE_NAMES).map(([value, label]) => ({ value, label })),
};

interface MembersCardProps {
  user: User;
  isOwner: boolean;
  /** False where customers sign in to the seller's own app. Nobody could accept an invitation then. */
  signsInHere: boolean;
  /** False where the seller has turned the invitation's mail off. */
  mailsInvitations: boolean;
  members: readonly Member[];
  invitations: readonly Invitation[];
  actions: Record<"invite" | "withdraw" | "changeRole" | "remove" | "leave", FormAction<undefined>>;
}

export function MembersCard(props: MembersCardProps): ReactNode {
  const { user, isOwner, signsInHere, members, invitations, actions } = props;
  const date = (time: Date): string => formatDate(time, user.timeZone);
  const lastSignIn: Column<Member | Invitation> = {
    header: "Last sign-in",
    cell: (row) =>
      "userId" in row ? (
        row.signedInAt ? (
          date(row.signedInAt)
        ) : (
          <span className="text-muted">Not yet</span>
        )
      ) : (
        <Badge tone="info">Invited until {date(row.expiresAt)}</Badge>
      ),
  };
  return (
    <Card
      flush
      id="members"
      title="Members"
      description={signsInHere ? "Who can open this account." : "Owners get this account's mail."}
      actions={isOwner && signsInHere && <InviteDialog action={actions.invite} mailed={props.mailsInvitations} />}
    >
      <Table<Member | Invitation>
        label="Members and invitations"
        rows={[...members, ...invitations]}
        rowKey={(row) => ("userId" in row ? row.userId : row.id)}
        columns={[
          { header: "Member", cell: (row) => <Who row={row} isSelf={row.email === user.email} /> },
          { header: "Role", cell: (row) => ROLE_NAMES[row.role] },
          ...(signsInHere ? [lastSignIn] : []),
          {
            header: "Actions",
            hideHeader: true,
            cell: (row) => (
              <div className="-mr-2 flex justify-end">
                {"userId" in row ? (
                  <MemberButtons {...props} member={row} />
                ) : (
                  <ActionButton
                    action={actions.withdraw}
                    hidden={{ id: row.id }}
                    variant="ghost"
                    size="sm"
                    aria-label={`Withdraw the invitation of ${row.email}`}
                  >
                    Withdraw
                  </ActionButton>
                )}
              </div>
            ),
          },
        ]}
      />
    </Card>
  );
}

function Who({ row, isSelf }: { row: Member | Invitation; isSelf: boolean }): ReactNode {
  const name = "name" in row ? row.name : null;
  return (
    <div className="wrap-anywhere">
      <p className="font-medium">
        {name ?? row.email} {isSelf && <Badge>You</Badge>}
      </p>
      {name && <p className="font-normal text-muted text-xs">{row.email}</p>}
    </div>
  );
}

function InviteDialog({ action, mailed }: { action: FormAction<undefined>; mailed: boolean }): ReactNode {
  return (
    <ConfirmDialog
      trigger={
        <>
          <UserPlus aria-hidden /> Invite
        </>
      }
      title="Invite a member"
      description={
        mailed
          ? `They get a mail, and ${INVITATION_DAYS} days to accept.`
          : `No mail is sent, so ask them to sign in here within ${INVITATION_DAYS} days.`
      }
      action={action}
      confirmLabel="Send invitation"
    >
      <TextField
        name="email"
        type="email"
        label="Email"
        placeholder="colleague@company.com"
        autoComplete="off"
        required
      />
      <SelectField {...ROLE_FIELD} />
    </ConfirmDialog>
  );
}

function MemberButtons({ member, members, user, isOwner, actions }: MembersCardProps & { member: Member }): ReactNode {
  const isSelf = member.userId === user.id;
  if (member.role === "owner" && members.filter(({ role }) => role === "owner").length === 1) return null;
  const look = (label: string) => ({ variant: "ghost", size: "sm", "aria-label": label }) as const;
  return (
    <>
      {isOwner && (
        <ConfirmDialog
          trigger="Change role"
          triggerProps={look(`Change role of ${member.email}`)}
          title="Change role"
          description={`For ${member.email}, from their next click.`}
          action={actions.changeRole}
          hidden={{ id: member.userId }}
          confirmLabel="Save"
        >
          <SelectField {...ROLE_FIELD} defaultValue={member.role} />
        </ConfirmDialog>
      )}
      {isSelf && (
        <ConfirmDialog
          trigger="Leave"
          triggerProps={look("Leave this account")}
          title="Leave this account"
          description="You lose access at once, and need a new invitation to come back."
          action={actions.leave}
          confirmLabel="Leave account"
          danger
        />
      )}
      {isOwner && !isSelf && (
        <ConfirmDialog
          trigger="Remove"
          triggerProps={look(`Remove ${member.email}`)}
          title="Remove member"
          description={`${member.email} loses access at once. API keys keep working, so roll any that they know.`}
          action={actions.remove}
          hidden={{ id: member.userId }}
          confirmLabel="Remove member"
          danger
        />
      )}
    </>
  );
}
