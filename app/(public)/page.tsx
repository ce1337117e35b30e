import { BellRing, KeyRound, ReceiptText } from "lucide-react";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { SampleSignIn } from "@/components/public/sample-sign-in";
import { ButtonLink } from "@/components/ui";
import { currentVisitor, leaveLocalhost } from "@/lib/auth";
import { sampleSignInAction } from "./sign-in/actions";

const POINTS = [
  { Icon: KeyRound, title: "A key in a minute", text: "Sign in with your email, make a key, and give it a budget." },
  { Icon: ReceiptText, title: "Every charge explained", text: "Each call has a receipt that shows its arithmetic." },
  { Icon: BellRing, title: "No surprises", text: "See when your credits will run out, and get a mail before they do." },
];

export default async function StartPage(): Promise<ReactNode> {
  await leaveLocalhost();
  const { runtime, visitor } = await currentVisitor();
  if (visitor) redirect(visitor.user.staffRole ? "/admin" : "/dashboard");
  const { brand, demo } = runtime.settings;
  return (
    <div className="mx-auto max-w-4xl text-center sm:pt-10">
      <h1 className="text-balance font-semibold text-4xl tracking-tight sm:text-5xl">Build with {brand.name}</h1>
      <p className="mx-auto mt-4 max-w-xl text-balance text-lg text-muted">
        Your API keys, usage and billing, in one place.
      </p>
      {demo ? (
        <div className="mx-auto mt-8 max-w-sm">
          <SampleSignIn action={sampleSignInAction} />
        </div>
      ) : (
        <div className="mt-8 flex justify-center gap-3">
          <ButtonLink href="/sign-in" variant="primary">
            Get started
          </ButtonLink>
          <ButtonLink href="/pricing">See pricing</ButtonLink>
        </div>
      )}
      <ul className="mt-14 grid gap-4 text-left sm:grid-cols-3">
        {POINTS.map(({ Icon, title, text }) => (
          <li key={title} className="rounded-xl border bg-surface p-5 shadow-card">
            <Icon aria-hidden className="size-5 text-accent" />
            <h2 className="mt-3 font-semibold">{title}</h2>
            <p className="mt-1 text-muted">{text}</p>
          </li>
        ))}
      </ul>
    </div>
  );
}
