"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { Button, Card, CheckField, Form, Notice, SubmitButton, TextField } from "@/components/ui";
import { ABOUT, LISTS, type OperationForm, PRICE, RULES } from "@/lib/admin/catalog/operation-fields";
import type { OpenedOperation, OperationOrder, OperationPreview } from "@/lib/admin/catalog/save-operation";
import type { Actions } from "@/lib/auth/form-state";
import { FieldGroup, ListCard, type Surroundings } from "./operation-inputs";
import { type Sample, SampleCall } from "./sample-call";
import { useKeptEdit } from "./use-kept-edit";

const PRICE_AFTER_MS = 300;

interface Props extends Actions<"saveOperation">, Actions<"previewOperation", OperationPreview> {
  opened: OpenedOperation;
  preview: OperationPreview;
  pools: Surroundings["pools"];
  /** Whose unsaved edit the browser keeps. */
  userId: string;
}

/** The server judges and prices the form as it is typed, with the functions that publishing and charging use. */
export function OperationEditor({
  opened,
  pools,
  userId,
  saveOperation,
  previewOperation,
  ...props
}: Props): ReactNode {
  const { sharedWith, ...start } = opened;
  const router = useRouter();
  const [order, setOrder] = useState<OperationOrder | null>(null);
  const [restored, setRestored] = useState(false);
  const [leaving, setLeaving] = useState(false);
  const [sample, setSample] = useState<Sample>({ outputs: {} });
  const current = order ?? start;
  const asked = JSON.stringify({ ...current, sample });
  const [preview, setPreview] = useState({ ...props.preview, asked });
  const { form, seen } = current;
  const change = (changes: Partial<OperationForm>): void => setOrder({ ...current, form: { ...form, ...changes } });

  useKeptEdit(`${userId}:operation:${opened.form.id}`, leaving ? null : order, (kept) => {
    setOrder(kept);
    setRestored(true);
  });

  useEffect(() => {
    if (leaving) return router.push("/admin/catalog");
    if (asked === preview.asked) return;
    let wanted = true;
    const timer = setTimeout(async () => {
      const sent = new FormData();
      sent.set("operation", asked);
      const answer = await previewOperation({ status: "idle" }, sent).catch(() => null);
      const failure = { errors: { "": answer?.message ?? "The form could not be checked just now." }, priced: null };
      if (wanted) setPreview({ ...(answer?.data ?? failure), asked });
    }, PRICE_AFTER_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [asked, preview.asked, previewOperation, leaving, router]);

  const group = {
    pools,
    errors: preview.errors,
    texts: form.texts,
    onChange: (texts: typeof form.texts) => change({ texts }),
  };
  const lists = LISTS.map((list) => (
    <ListCard
      key={list.path}
      {...{ list, pools }}
      errors={preview.errors}
      rows={form.rows[list.path] ?? []}
      onChange={(rows) => change({ rows: { ...form.rows, [list.path]: rows } })}
    />
  ));
  const startAgain = (
    <Button size="sm" onClick={() => setOrder(null)}>
      Start again
    </Button>
  );
  return (
    <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_22rem]">
      <Form
        action={saveOperation}
        hidden={{ operation: asked }}
        onSuccess={() => setLeaving(true)}
        className="space-y-5"
      >
        {order && !leaving && (restored || seen !== start.seen) && (
          <Notice action={startAgain}>This is your unsaved edit, which the browser has kept.</Notice>
        )}
        <Card title="Operation">
          <FieldGroup {...group} specs={ABOUT}>
            {seen === undefined && (
              <TextField
                required
                name="id"
                label="Id"
                autoComplete="off"
                hint="For the API and the ledger, such as search."
                value={form.id}
                error={preview.errors.id}
                onChange={({ target }) => change({ id: target.value })}
              />
            )}
          </FieldGroup>
        </Card>
        {lists.slice(0, 2)}
        <Card title="Price">
          <FieldGroup {...group} specs={PRICE} />
        </Card>
        {lists.slice(2)}
        <Card title="Rules">
          <FieldGroup {...group} specs={RULES} />
        </Card>
        {sharedWith.length > 0 && (
          <CheckField
            name="together"
            label={`Also change ${sharedWith.join(", ")}`}
            hint="The YAML gives them some of this operation's values. Unless you tick this, they keep the present ones."
            checked={current.together ?? false}
            onChange={({ target }) => setOrder({ ...current, together: target.checked })}
          />
        )}
        <div className="flex flex-wrap items-center gap-2">
          <SubmitButton>Save to the draft</SubmitButton>
          <Button onClick={() => setLeaving(true)}>Cancel</Button>
          <span className="ml-1 text-[13px] text-muted">Nothing changes for customers until you publish.</span>
        </div>
      </Form>
      <SampleCall {...{ preview, sample }} stale={asked !== preview.asked} onChange={setSample} />
    </div>
  );
}
