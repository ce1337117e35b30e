import { Clock, LogIn } from "lucide-react";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { TermsNote } from "@/components/public/terms-note";
import { Button, ButtonLink } from "@/components/ui";
import { findSignInLink, SIGN_IN_LINK_MINUTES } from "@/lib/access";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import { returnPath } from "@/lib/auth/return-path";

export const metadata = { title: "Confirm sign-in", robots: { index: false } };

/** Where a mailed link leads. Only the button uses the link up, since mail scanners open every link they see. */
export default async function ConfirmPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await currentVisitor();
  const query = await searchParams;
  const [token, next] = [String(query.token), returnPath(query.next) ?? "/"];
  const email = await findSignInLink(runtime, token);
  if (!email) {
    return (
      <Panel
        icon={Clock}
        title="This link no longer works"
        description={`A sign-in link works once, for ${SIGN_IN_LINK_MINUTES} minutes.`}
      >
        <ButtonLink href={`/sign-in?${new URLSearchParams({ next })}`} variant="primary" className="w-full">
          Get a new link
        </ButtonLink>
      </Panel>
    );
  }
  return (
    <Panel
      icon={LogIn}
      title="Confirm sign-in"
      description={
        <>
          You are signing in to {runtime.settings.brand.name} as <strong>{email}</strong>.
        </>
      }
    >
      <form method="post" action={`/api/auth/callback/email?${new URLSearchParams({ token, callbackUrl: next })}`}>
        <Button type="submit" variant="primary" className="w-full">
          Sign in
        </Button>
      </form>
      <TermsNote links={runtime.settings.links} />
    </Panel>
  );
}
