import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { RemovalNotices } from "@/components/public/removal-notices";
import { ButtonLink, Form, Notice, SubmitButton, TextField } from "@/components/ui";
import { SignOutButton } from "@/components/ui/sign-out-button";
import { findInvitations } from "@/lib/access";
import { hasHadFreeAllowance } from "@/lib/accounts";
import { requireUser } from "@/lib/auth";
import { openAccountAction } from "./actions";

export const metadata = { title: "Welcome" };

/** For a user who owns no account: they may join one, or make their own. */
export default async function WelcomePage(): Promise<ReactNode> {
  const { runtime, user, memberships } = await requireUser();
  if (memberships.some(({ role }) => role === "owner")) redirect("/dashboard");
  const { signInUrl } = runtime.settings;
  if (signInUrl) redirect(user.staffRole ? "/admin" : signInUrl);
  const invitations = await findInvitations(runtime.prisma, runtime.clock.date(), { email: user.email });
  const hadAllowance = await hasHadFreeAllowance(runtime, user.email);
  return (
    <Panel
      title={invitations.length > 0 ? "Join or create an account" : "Create an account"}
      description={
        <>
          You are signed in as <strong>{user.email}</strong>.
        </>
      }
    >
      <RemovalNotices {...{ runtime, user, memberships }} />
      {invitations.map(({ id, accountName }) => (
        <ButtonLink key={id} href={`/invitations/${id}`} variant="primary" className="w-full">
          <span className="truncate">See the invitation to {accountName}</span>
        </ButtonLink>
      ))}
      <Form action={openAccountAction}>
        <TextField name="name" label="Account name" placeholder="Your company or project" required />
        {hadAllowance && <Notice>This address has had its free allowance, so a new account starts without one.</Notice>}
        <SubmitButton className="w-full" variant={invitations.length > 0 ? "secondary" : "primary"}>
          Create account
        </SubmitButton>
      </Form>
      {user.staffRole && (
        <ButtonLink href="/admin" className="w-full">
          Open the admin console
        </ButtonLink>
      )}
      <SignOutButton variant="ghost" className="w-full">
        Sign out
      </SignOutButton>
    </Panel>
  );
}
