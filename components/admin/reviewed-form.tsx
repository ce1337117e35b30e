"use client";

import { type ReactNode, useState } from "react";
import { Button, Details, Dialog, Form, Notice, SubmitButton } from "@/components/ui";
import type { FormAction, FormState } from "@/lib/auth/form-state";

export interface Review {
  facts: { label: string; lines: string[] }[];
  warnings: string[];
  /** The form that was reviewed, with whatever marks it as reviewed. Confirming sends exactly this. */
  sent: Record<string, string>;
  /** True where the admin confirmed a review whose quote no longer held, so that this one replaces it. */
  stale?: boolean;
}

interface Props {
  action: FormAction<Review>;
  hidden?: Readonly<Record<string, string>>;
  /** These three are the review's. */
  title: string;
  description: string;
  confirmLabel: string;
  children: ReactNode;
}

/** A form whose first answer is a review. Only the review's button changes anything. */
export function ReviewedForm({ action, hidden, title, description, confirmLabel, children }: Props): ReactNode {
  const [review, setReview] = useState<Review | null>(null);
  const show = ({ data }: FormState<Review>): void => setReview(data ?? null);
  return (
    <>
      <Form action={action} hidden={hidden} onSuccess={show} className="space-y-5">
        {children}
      </Form>
      {review && (
        <Dialog open onOpenChange={() => setReview(null)} title={title} description={description}>
          <Form action={action} hidden={review.sent} onSuccess={show}>
            {review.stale && (
              <Notice tone="danger" title="Nothing was changed">
                The account changed while you were looking. This is what would happen now.
              </Notice>
            )}
            <Details
              items={review.facts.map(({ label, lines }) => ({
                label,
                value: lines.map((line) => <p key={line}>{line}</p>),
              }))}
            />
            {review.warnings.length > 0 && (
              <Notice tone="warn">
                <ul className="space-y-1">
                  {review.warnings.map((warning) => (
                    <li key={warning}>{warning}</li>
                  ))}
                </ul>
              </Notice>
            )}
            <div className="flex flex-wrap justify-end gap-2 pt-1">
              <Button onClick={() => setReview(null)}>Back to the form</Button>
              <SubmitButton>{confirmLabel}</SubmitButton>
            </div>
          </Form>
        </Dialog>
      )}
    </>
  );
}
