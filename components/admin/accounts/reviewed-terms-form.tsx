"use client";

import { type ReactNode, useState } from "react";
import { Button, Details, Dialog, Form, Notice, SubmitButton } from "@/components/ui";
import type { FormAction, FormState } from "@/lib/auth/form-state";
import type { QuoteWords } from "./billing-words";

export interface TermsReview extends QuoteWords {
  /** The form that was reviewed, with the id of its quote. Confirming sends exactly this. */
  sent: Record<string, string>;
  /** True where the admin confirmed a review whose quote no longer held, so that this one replaces it. */
  stale: boolean;
}

interface Props {
  action: FormAction<TermsReview>;
  hidden: Readonly<Record<string, string>>;
  children: ReactNode;
}

/** A form whose first answer is a review. Only the review's button changes anything. */
export function ReviewedTermsForm({ action, hidden, children }: Props): ReactNode {
  const [review, setReview] = useState<TermsReview | null>(null);
  const show = ({ data }: FormState<TermsReview>): void => setReview(data ?? null);
  return (
    <>
      <Form action={action} hidden={hidden} onSuccess={show} className="space-y-5">
        {children}
      </Form>
      {review && (
        <Dialog
          open
          onOpenChange={() => setReview(null)}
          title="Apply these terms?"
          description="They apply at once. Usage so far and grants stay."
        >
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
              <SubmitButton>Apply these terms</SubmitButton>
            </div>
          </Form>
        </Dialog>
      )}
    </>
  );
}
