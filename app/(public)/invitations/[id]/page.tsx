import { Users } from "lucide-react";
import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { Form, formatDate, Notice, SubmitButton } from "@/components/ui";
import { findInvitations } from "@/lib/access";
import { currentVisitor } from "@/lib/auth";
import { isId } from "@/lib/kit/ids";
import { requestLinkAction } from "../../sign-in/actions";
import { answerInvitationAction } from "../actions";

export const metadata = { title: "Invitation", robots: { index: false } };

export default async function InvitationPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { runtime, visitor: anyone } = await currentVisitor();
  // A portal session has not proved its address, so it cannot answer for that address.
  const visitor = anyone?.portalSession ? null : anyone;
  const { id } = await params;
  const [invitation] = isId("inv", id) ? await findInvitations(runtime.prisma, runtime.clock.date(), { id }) : [];
  if (!invitation) notFound();
  const { email, role, accountName, expiresAt } = invitation;
  if (runtime.settings.signInUrl && visitor?.user.email !== email) redirect(runtime.settings.signInUrl);
  return (
    <Panel
      icon={Users}
      title={`Join ${accountName}`}
      description={
        <>
          <strong>{email}</strong> is invited as {role === "owner" ? "an owner" : "a member"}, until{" "}
          {formatDate(expiresAt, visitor?.user.timeZone ?? "UTC")}.
        </>
      }
    >
      {visitor?.user.email === email ? (
        <Form action={answerInvitationAction} hidden={{ id }} className="grid gap-2">
          <SubmitButton name="answer" value="accept">
            Accept invitation
          </SubmitButton>
          <SubmitButton name="answer" value="decline" variant="secondary">
            Decline
          </SubmitButton>
        </Form>
      ) : (
        <Form action={requestLinkAction} hidden={{ email, next: `/invitations/${id}` }}>
          {visitor && <Notice tone="warn">You are signed in as {visitor.user.email}, which is another address.</Notice>}
          <p className="text-muted">To accept, sign in with the address that was invited.</p>
          <SubmitButton className="w-full">Send me a sign-in link</SubmitButton>
        </Form>
      )}
    </Panel>
  );
}
