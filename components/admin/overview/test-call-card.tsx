import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { ButtonLink, Card, formatCount, formatRelative, Notice } from "@/components/ui";
import { readTestCall, type TestCall } from "@/lib/admin/reports/test-call";
import type { Actions } from "@/lib/auth/form-state";
import { creditsText } from "@/lib/catalog/by-id";
import type { Runtime } from "@/lib/runtime";
import { receiptPath, refusalName } from "../cells";
import { TestCommand } from "./test-command";

const LOOK_EVERY_MS = 2000;

export async function TestCallCard({
  runtime,
  prepareCall,
}: { runtime: Runtime } & Actions<"prepareCall", string>): Promise<ReactNode> {
  const call = await readTestCall(runtime);
  const way = runtime.settings.gateway ? "calls your API through the gateway" : "charges it as your backend would";
  return (
    <Card
      id="first-call"
      title="Your first charged call"
      description={`Farebox makes a test account with free credits, and a command that ${way}.`}
    >
      <div className="space-y-4">
        <TestCommand again={call !== null} prepareCall={prepareCall} />
        {call && <Arrival {...{ call, runtime }} />}
        {call && <AutoRefresh everyMs={call.request?.credits ? undefined : LOOK_EVERY_MS} />}
      </div>
    </Card>
  );
}

function Arrival({ call: { accountId, request, refusal }, runtime }: { call: TestCall; runtime: Runtime }): ReactNode {
  if (!request && refusal)
    return <Notice tone="warn" title={`A call arrived and was refused: ${refusalName(refusal)}`} />;
  if (!request) {
    return (
      <p role="status" className="flex items-center gap-2 text-muted">
        <LoaderCircle aria-hidden className="size-4 motion-safe:animate-spin" /> Waiting for the call
      </p>
    );
  }
  const { id, at, credits, pool, status, outcome, detail } = request;
  const arrived = `A call arrived ${formatRelative(at, runtime.clock.now())}`;
  const receipt = (
    <ButtonLink size="sm" href={receiptPath(accountId, id)}>
      See its receipt
    </ButtonLink>
  );
  const cost = formatCount(creditsText(runtime.catalogs.current, pool, credits), "credit");
  return outcome === "failed" ? (
    <Notice tone="warn" title={`${arrived}, but failed${status ? ` with status ${status}` : ""}`} action={receipt}>
      A failed call is not charged. Check that your API is running and has this route, or change the path in the
      command.
    </Notice>
  ) : (
    <Notice tone={credits > 0n ? "ok" : "info"} title={`${arrived}, and was charged ${cost}`} action={receipt}>
      {detail.description}
    </Notice>
  );
}
