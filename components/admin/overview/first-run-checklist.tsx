import { Circle, CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, ButtonLink, Card, Code } from "@/components/ui";
import type { FirstRun } from "@/lib/admin/reports/first-run";
import type { Runtime } from "@/lib/runtime";

interface Step {
  title: string;
  done: boolean;
  optional?: boolean;
  /** What to do, or once it is done, how it stands. */
  text: ReactNode;
  link?: [href: string, label: string];
}

export function FirstRunChecklist({ runtime, run }: { runtime: Runtime; run: FirstRun }): ReactNode {
  const steps = stepsOf(runtime, run);
  const done = `${steps.filter((step) => step.done).length} of ${steps.length} done`;
  return (
    <Card
      flush
      title="From nothing to a first charged call"
      description="Settings come from the environment or from .env, and need a restart."
      actions={<Badge tone="brand">{done}</Badge>}
    >
      <ol className="divide-y">
        {steps.map(({ title, done, optional, text, link }) => (
          <li key={title} className="flex flex-wrap items-start gap-x-4 gap-y-2 px-4 py-3.5 sm:px-5">
            <div className="flex min-w-0 flex-1 basis-64 gap-3">
              {done ? (
                <CircleCheck role="img" aria-label="Done" className="size-5 shrink-0 text-ok" />
              ) : (
                <Circle role="img" aria-label="To do" className="size-5 shrink-0 text-line-strong" />
              )}
              <div className="min-w-0 flex-1 space-y-1">
                <p className="font-medium">
                  {title} {optional && !done && <Badge>Can wait</Badge>}
                </p>
                <p className="text-[13px] text-muted">{text}</p>
              </div>
            </div>
            {link && !done && (
              <ButtonLink size="sm" href={link[0]} className="max-sm:ml-8">
                {link[1]}
              </ButtonLink>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}

function stepsOf(runtime: Runtime, run: FirstRun): Step[] {
  const { settings, catalogs } = runtime;
  const { gateway } = settings;
  const stripeHook = <Code>{settings.url}/api/stripe/webhook</Code>;
  return [
    {
      title: "Describe your plans and prices",
      done: run.catalog,
      text: run.catalog
        ? `Version ${catalogs.current.version} of the catalog is live.`
        : `The ${settings.catalog} preset is live. Put in your own routes and prices, then publish.`,
      link: ["/admin/catalog", "Edit the catalog"],
    },
    {
      title: "Connect your API",
      done: run.connected,
      text: gateway ? (
        <>
          Calls to <Code>{gateway.url}</Code> are metered and passed on to{" "}
          <Code>{new URL(gateway.upstreamUrl).origin}</Code>.
        </>
      ) : (
        <>
          Charge from your own backend with a service key, or set <Code>FAREBOX_UPSTREAM_URL</Code> to put the gateway
          in front of your API.
        </>
      ),
      link: ["/admin/service-keys", "Make a service key"],
    },
    {
      title: "Send mail",
      done: run.mail,
      optional: true,
      text: run.mail ? (
        `Sign-in links and alerts are sent from ${settings.mailFrom.address}.`
      ) : (
        <>
          Set <Code>SMTP_URL</Code> and <Code>FAREBOX_MAIL_FROM</Code>. Until then no mail is sent, so customers cannot
          sign in by link.
        </>
      ),
    },
    {
      title: "Take payments",
      done: run.stripe,
      optional: true,
      text: !run.stripe ? (
        <>
          Add {stripeHook} as a webhook at Stripe, then set <Code>STRIPE_SECRET_KEY</Code> and{" "}
          <Code>STRIPE_WEBHOOK_SECRET</Code>.
        </>
      ) : run.stripeHeard ? (
        "Stripe is connected, and its events are arriving."
      ) : (
        <>Stripe's keys are set. No event has come yet: check that its webhook points at {stripeHook}.</>
      ),
    },
    {
      title: "Charge a first call",
      done: run.charged,
      text: run.charged
        ? "Calls are being charged."
        : "Run one command with a test account, and watch the call arrive.",
      link: ["/admin/setup#first-call", "Make the call"],
    },
  ];
}
