"use client";

import clsx from "clsx";
import type { ReactNode } from "react";
import { Card, Notice, TextAreaField, TextField } from "@/components/ui";
import type { OperationPreview } from "@/lib/admin/catalog/save-operation";
import { TrialResult } from "./trial-result";

/** What the admin has typed over the operation's own sample call. */
export interface Sample {
  request?: string;
  body?: string;
  outputs: Readonly<Record<string, string>>;
}

interface Props {
  preview: OperationPreview;
  sample: Sample;
  /** The form has changed since the preview was made. */
  stale: boolean;
  onChange(sample: Sample): void;
}

export function SampleCall({ preview: { priced, errors }, sample, stale, onChange }: Props): ReactNode {
  const body = sample.body ?? priced?.sample.body ?? "";
  return (
    <Card
      title="A sample call"
      description="Priced as you type. Nothing is sent or charged."
      className="xl:sticky xl:top-5"
    >
      <div className="space-y-4">
        {priced && (
          <>
            <TextAreaField
              mono
              rows={2}
              name="request"
              label="Request"
              spellCheck={false}
              value={sample.request ?? priced.sample.request}
              onChange={({ target }) => onChange({ ...sample, request: target.value })}
            />
            {priced.sample.body !== "" || sample.body !== undefined ? (
              <TextAreaField
                mono
                rows={2}
                name="body"
                label="Body"
                value={body}
                onChange={({ target }) => onChange({ ...sample, body: target.value })}
              />
            ) : null}
            {priced.outputs.map((name) => (
              <TextField
                key={name}
                name={`output ${name}`}
                label={`${name} in the answer`}
                inputMode="numeric"
                autoComplete="off"
                placeholder="Any number"
                value={sample.outputs[name] ?? ""}
                onChange={({ target }) => onChange({ ...sample, outputs: { ...sample.outputs, [name]: target.value } })}
              />
            ))}
          </>
        )}
        <div aria-live="polite" aria-busy={stale} className={clsx("space-y-4", stale && "opacity-60")}>
          {errors[""] && <Notice tone="danger">{errors[""]}</Notice>}
          {priced ? (
            <TrialResult trial={priced.trial} />
          ) : (
            <p className="text-muted">Its price shows once the marked fields are right.</p>
          )}
          {priced && <p className="border-t pt-3 text-[13px] text-muted">The pricing page will say: {priced.words}</p>}
        </div>
      </div>
    </Card>
  );
}
