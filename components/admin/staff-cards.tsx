import { Check, Plus } from "lucide-react";
import type { ReactNode } from "react";
import {
  ActionButton,
  Badge,
  Card,
  CheckField,
  Code,
  type Column,
  ConfirmDialog,
  formatCredits,
  formatDate,
  Table,
  TextField,
} from "@/components/ui";
import {
  INVITATION_DAYS,
  listStaff,
  may,
  PERMISSIONS,
  type Permission,
  ROLE_WORDS,
  STAFF_ROLES,
  type StaffMember,
  type StaffRole,
} from "@/lib/access";
import { readSupportLimit } from "@/lib/accounts/support-limit";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { capitalized } from "@/lib/catalog/labels";
import { unitsToText } from "@/lib/kit/amounts";
import { Muted, Note } from "./cells";

function RoleChoice({ chosen }: { chosen: StaffRole }): ReactNode {
  return (
    <fieldset className="grid gap-3">
      <legend className="mb-2 font-medium text-[13px]">Role</legend>
      {STAFF_ROLES.map((role) => (
        <CheckField
          key={role}
          type="radio"
          name="role"
          value={role}
          label={capitalized(role)}
          hint={ROLE_WORDS[role]}
          defaultChecked={role === chosen}
        />
      ))}
    </fieldset>
  );
}

export function InviteStaffDialog({ invite }: Actions<"invite">): ReactNode {
  return (
    <ConfirmDialog
      trigger={
        <>
          <Plus aria-hidden /> Invite staff
        </>
      }
      triggerProps={{ variant: "primary" }}
      title="Invite to the staff"
      description={`They get a mail, and join by signing in with this address within ${INVITATION_DAYS} days.`}
      confirmLabel="Send the invitation"
      action={invite}
    >
      <TextField required name="email" inputMode="email" label="Email" autoComplete="off" />
      <RoleChoice chosen="viewer" />
    </ConfirmDialog>
  );
}

type StaffActions = Actions<"invite" | "setRole" | "remove">;

export async function StaffCard({
  runtime,
  user,
  invite,
  setRole,
  remove,
}: UserContext & StaffActions): Promise<ReactNode> {
  const footer = (
    <>
      The addresses in <Code>FAREBOX_ADMIN_EMAILS</Code> are always admins. To remove one, change that setting and
      restart.
    </>
  );
  return (
    <Card flush footer={footer}>
      <Table
        label="Staff"
        rows={await listStaff(runtime)}
        rowKey={({ email }) => email}
        columns={[
          {
            header: "Email",
            cell: ({ email, invitedBy }) => (
              <>
                <span className="wrap-anywhere font-medium">{email}</span> {email === user.email && <Badge>You</Badge>}
                <Note>{invitedBy ? `Invited by ${invitedBy}` : "From the settings"}</Note>
              </>
            ),
          },
          { header: "Role", cell: ({ role }) => capitalized(role) },
          {
            header: "Last signed in",
            cell: ({ status, signedInAt }) => {
              if (status === "invited") return <Badge tone="info">Invited</Badge>;
              if (status === "lapsed") return <Badge tone="warn">Invitation ran out</Badge>;
              return signedInAt ? formatDate(signedInAt, user.timeZone) : <Muted>Never</Muted>;
            },
          },
        ]}
        actions={(member) =>
          member.status !== "fixed" &&
          member.email !== user.email && <MemberActions {...{ member, invite, setRole, remove }} />
        }
      />
    </Card>
  );
}

function MemberActions({
  member: { email, role, status },
  invite,
  setRole,
  remove,
}: { member: StaffMember } & StaffActions): ReactNode {
  return (
    <div className="flex justify-end gap-2">
      {status === "lapsed" ? (
        <ActionButton size="sm" action={invite} hidden={{ email, role }} aria-label={`Invite again: ${email}`}>
          Invite again
        </ActionButton>
      ) : (
        <ConfirmDialog
          trigger="Change role"
          triggerProps={{ size: "sm", "aria-label": `Change role: ${email}` }}
          title="Change the role"
          description={`It applies to ${email} at once.`}
          confirmLabel="Save the role"
          action={setRole}
          hidden={{ email }}
        >
          <RoleChoice chosen={role} />
        </ConfirmDialog>
      )}
      <ConfirmDialog
        danger
        trigger="Remove"
        triggerProps={{ size: "sm", "aria-label": `Remove ${email}` }}
        title="Remove from the staff?"
        description={`${email} loses the console at once. Keys and webhooks that they made go on working, so revoke any whose secret they may have kept.`}
        confirmLabel="Remove them"
        action={remove}
        hidden={{ email }}
      />
    </div>
  );
}

export async function SupportLimitsCard({ runtime, setLimit }: UserContext & Actions<"setLimit">): Promise<ReactNode> {
  const pools = [...runtime.catalogs.current.pools.values()];
  const rows = await Promise.all(
    pools.map(async (pool) => ({ ...pool, limit: await readSupportLimit(runtime.prisma, pool) })),
  );
  return (
    <Card
      flush
      title="What support may grant"
      description="The most that one person can give in 24 hours, over all accounts."
    >
      <Table
        label="Limits for support"
        rows={rows}
        columns={[
          { header: "Pool", cell: ({ name }) => <span className="font-medium">{name}</span> },
          {
            header: "Limit",
            align: "right",
            cell: ({ limit, decimals }) => (limit === 0n ? <Muted>Nothing</Muted> : formatCredits(limit, decimals)),
          },
        ]}
        actions={({ id, name, limit, decimals }) => (
          <ConfirmDialog
            trigger="Set the limit"
            triggerProps={{ size: "sm", "aria-label": `Set the limit for ${name}` }}
            title={`Limit for ${name}`}
            description="Grants count against it, and so do gifts that come with a reversal. With 0, support can give nothing."
            confirmLabel="Save the limit"
            action={setLimit}
            hidden={{ pool: id }}
          >
            <TextField
              required
              name="credits"
              label="Credits in 24 hours"
              inputMode="decimal"
              autoComplete="off"
              defaultValue={unitsToText(limit, decimals)}
            />
          </ConfirmDialog>
        )}
      />
    </Card>
  );
}

export function RolesCard(): ReactNode {
  const roles = STAFF_ROLES.map(
    (staffRole): Column<Permission> => ({
      header: capitalized(staffRole),
      cell: (permission) =>
        may({ staffRole }, permission) ? (
          <Check role="img" aria-label="Yes" className="size-4 text-ok" />
        ) : (
          <span className="sr-only">No</span>
        ),
    }),
  );
  return (
    <Card flush title="What each role may do">
      <Table
        label="Permissions by role"
        narrow="scroll"
        rows={Object.keys(PERMISSIONS) as Permission[]}
        columns={[{ header: "May", cell: (permission) => capitalized(PERMISSIONS[permission].may) }, ...roles]}
      />
    </Card>
  );
}
