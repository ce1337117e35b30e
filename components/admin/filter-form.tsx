"use client";

import Form from "next/form";
import type { FocusEvent, ReactNode } from "react";

/** A date that was typed and then left would stand beside the figures of other days. */
function applyLeftDates({ currentTarget: form, relatedTarget }: FocusEvent<HTMLFormElement>): void {
  const dates = [...form.querySelectorAll<HTMLInputElement>("input[type=date]")];
  const isChanged = dates.some(({ value, defaultValue }) => value !== defaultValue);
  if (isChanged && !form.contains(relatedTarget) && form.checkValidity()) form.requestSubmit();
}

/** Puts its fields into the address: a choice as soon as it is made, text on Enter, and dates also on leaving the form. */
export function FilterForm({ path, children }: { path: string; children: ReactNode }): ReactNode {
  return (
    <Form
      action={path}
      prefetch={false}
      className="flex flex-wrap items-end gap-2"
      onChange={({ target, currentTarget }) => target instanceof HTMLSelectElement && currentTarget.requestSubmit()}
      onBlur={applyLeftDates}
    >
      {children}
    </Form>
  );
}
