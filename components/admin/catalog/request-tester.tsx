"use client";

import { FlaskConical } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { Card, EmptyState, Form, SelectField, SubmitButton, TextAreaField, TextField } from "@/components/ui";
import type { Example, Trial } from "@/lib/admin/catalog/try-request";
import type { Actions } from "@/lib/auth/form-state";
import { TrialResult } from "./trial-result";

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
  // A result belongs to the request that was sent, so it goes with any edit, even one made while it was on its way.
  const edited = useRef(false);
  const forget = (): void => {
    edited.current = true;
    setTrials(undefined);
  };
  const sending = (): void => {
    edited.current = false;
  };
  const example = examples[chosen];
  return (
    <div className="grid items-start gap-5 lg:grid-cols-2">
      <Card title="Request" description="It is only priced. Nothing is sent to your API, and nobody is charged.">
        <div className="space-y-4" onChange={forget} onSubmitCapture={sending}>
          {example && (
            <SelectField
              name="example"
              label="Start from"
              value={chosen}
              onChange={({ target }) => setChosen(Number(target.value))}
              options={examples.map(({ name }, index) => ({ value: `${index}`, label: name }))}
            />
          )}
          <Form key={chosen} action={tryRequest} onSuccess={({ data }) => edited.current || setTrials(data)}>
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
  return (
    <Card title={title}>
      <TrialResult trial={trial} />
    </Card>
  );
}
