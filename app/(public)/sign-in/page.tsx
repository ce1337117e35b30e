import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { ProviderButton } from "@/components/public/provider-button";
import { SampleSignIn } from "@/components/public/sample-sign-in";
import { TermsNote } from "@/components/public/terms-note";
import { Form, Notice, SubmitButton, TextField } from "@/components/ui";
import { sellerSignInUrl } from "@/lib/access/portal-pages";
import { MAIL_NOT_SET_UP } from "@/lib/access/sign-in-links";
import { currentVisitor, leaveLocalhost, type SearchParams } from "@/lib/auth";
import { returnPath } from "@/lib/auth/return-path";
import { canDeliverMail } from "@/lib/kit/mail";
import { requestLinkAction, sampleSignInAction } from "./actions";

export const metadata = { title: "Sign in" };

/** What to tell the visitor, for each of next-auth's error codes. */
const ERRORS = new Map([
  ["Verification", "That link has expired or has been used. Ask for a new one."],
  ["AccessDenied", "That provider has not verified your email address. Verify it there, or ask for a link here."],
  ["OAuthCallback", "That provider did not finish signing you in. Try again in a moment."],
  ["StaffOnly", "Only staff sign in on this page."],
  ["EmailSignin", "No link was sent. Check the address, or try again later."],
]);

export default async function SignInPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  await leaveLocalhost();
  const { settings } = (await currentVisitor()).runtime;
  const query = await searchParams;
  const next = returnPath(query.next) ?? "/";
  const { signInUrl } = settings;
  if (signInUrl && !next.startsWith("/admin") && !query.error) redirect(sellerSignInUrl(signInUrl, next));
  const description = signInUrl ? (
    <>
      This page is for staff.{" "}
      <a href={signInUrl} className="link">
        Customers sign in here
      </a>
      .
    </>
  ) : (
    "New here? Signing in makes your account."
  );
  return (
    <Panel title={`Sign in to ${settings.brand.name}`} description={description}>
      {query.error && (
        <Notice tone="danger">{ERRORS.get(String(query.error)) ?? "Signing in did not work. Try again."}</Notice>
      )}
      {query.closed && <Notice tone="ok">The account is closed, and its members' details are erased.</Notice>}
      {settings.demo && <SampleSignIn action={sampleSignInAction} />}
      {!canDeliverMail(settings) && <Notice tone="warn">{MAIL_NOT_SET_UP}</Notice>}
      {canDeliverMail(settings) && (
        <Form action={requestLinkAction} hidden={{ next }}>
          <TextField
            name="email"
            type="email"
            label="Email"
            autoComplete="email"
            placeholder="you@company.com"
            required
          />
          <SubmitButton className="w-full" variant={settings.demo ? "secondary" : "primary"}>
            Send me a sign-in link
          </SubmitButton>
        </Form>
      )}
      {(settings.github || settings.google) && (
        <div className="space-y-2">
          <p className="flex items-center gap-3 pb-2 text-muted text-xs before:flex-1 before:border-line before:border-t after:flex-1 after:border-line after:border-t">
            or
          </p>
          {settings.github && <ProviderButton id="github" name="GitHub" next={next} />}
          {settings.google && <ProviderButton id="google" name="Google" next={next} />}
        </div>
      )}
      <TermsNote links={settings.links} />
    </Panel>
  );
}
