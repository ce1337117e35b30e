"use client";

import { FlaskConical } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  Badge,
  Card,
  Code,
  Details,
  EmptyState,
  Form,
  formatCount,
  formatNumber,
  Notice,
  SelectField,
  SubmitButton,
  TextAreaField,
  TextField,
} from "@/components/ui";
import type { Example, Trial } from "@/lib/admin/catalog/try-request";
import type { Actions } from "@/lib/auth/form-state";

export interface Trials {
  live: Trial;
  /** Null where there is no draft. */
  draft: Trial | null;
}

export function RequestTester({
  examples,
  tryRequest,
}: { examples: readonly Example[] } & Actions<"tryRequest", Trials>): ReactNode {
  const [chosen, setChosen] = useState(0);
  const [trials, setTrials] = useState<Trials>();
  const example = examples[chosen];
  return (
    <div className="grid items-start gap-5 lg:grid-cols-2">
      <Card title="Request" description="It is only priced. Nothing is sent to your API, and nobody is charged.">
        <div className="space-y-4">
          {example && (
            <SelectField
              name="example"
              label="Start from"
              value={chosen}
              onChange={({ target }) => setChosen(Number(target.value))}
              options={examples.map(({ name }, index) => ({ value: `${index}`, label: name }))}
            />
          )}
          <Form key={chosen} action={tryRequest} onSuccess={({ data }) => setTrials(data)}>
            <TextField
              required
              name="request"
              label="Method and path"
              autoComplete="off"
              defaultValue={example?.request}
              hint="Or an operation's id, with its inputs as the body and its outputs as the answer."
            />
            <TextAreaField
              mono
              name="body"
              label="Body"
              rows={3}
              defaultValue={example?.body}
              hint="JSON or URL-encoded."
            />
            <TextAreaField
              mono
              name="answer"
              label="Your API's answer"
              rows={3}
              hint="JSON. Only for a price that depends on it."
            />
            <SubmitButton>Price it</SubmitButton>
          </Form>
        </div>
      </Card>
      <div aria-live="polite" className="min-w-0 space-y-5">
        {trials?.draft && <Outcome title="Under the draft" trial={trials.draft} />}
        {trials ? (
          <Outcome title="Under the live catalog" trial={trials.live} />
        ) : (
          <Card>
            <EmptyState icon={FlaskConical} title="See what a request would cost">
              You get its price and arithmetic, under the draft and the live catalog, and the plans that would refuse
              it.
            </EmptyState>
          </Card>
        )}
      </div>
    </div>
  );
}

function Outcome({ title, trial }: { title: string; trial: Trial }): ReactNode {
  if (trial.kind === "free") return <Card title={title}>This is a public route, which is free and needs no key.</Card>;
  if (trial.kind === "refused") {
    return (
      <Card title={title} actions={<Badge tone="danger">{trial.code}</Badge>}>
        {trial.message}
      </Card>
    );
  }
  const { charged, min, max, byPlan, refusedOn, missingOutputs } = trial;
  return (
    <Card title={title}>
      <p className="font-semibold text-2xl tabular-nums tracking-tight">
        {charged === null ? `${formatNumber(min)} to ${formatCount(max, "credit")}` : formatCount(charged, "credit")}
      </p>
      <p className="mt-1 mb-4 text-muted">{charged === null ? `At most: ${trial.explanation}` : trial.explanation}</p>
      <Details
        items={[
          { label: "Operation", value: trial.operation },
          { label: "Pool", value: trial.pool },
          byPlan.length > 0 && {
            label: "By plan",
            value: byPlan.map(({ plan, credits }) => (
              <p key={plan}>{`${plan}: ${charged === null ? "up to " : ""}${formatCount(credits, "credit")}`}</p>
            )),
          },
          { label: "Held first", value: formatNumber(max) },
          trial.inputs !== "{}" && { label: "Inputs", value: <Code>{trial.inputs}</Code> },
          {
            label: "Refused on",
            value:
              refusedOn.length === 0
                ? "No plan"
                : refusedOn.map(({ plan, reason }) => <p key={plan}>{`${plan}: ${reason}`}</p>),
          },
        ]}
      />
      {missingOutputs.length > 0 && (
        <div className="mt-4">
          <Notice tone="warn">Not found in the answer, and counted as 0: {missingOutputs.join(", ")}.</Notice>
        </div>
      )}
    </Card>
  );
}
