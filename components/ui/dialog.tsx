"use client";

import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactNode, type RefObject, useEffect, useState } from "react";
import type { FormState } from "@/lib/auth/form-state";
import { Button, type ButtonLook } from "./button";
import { Form, type FormProps, SubmitButton } from "./form";
import { isKeptDialog } from "./kept-form";

interface DialogProps {
  /** What the opening button shows. Leave it out of a dialog that `open` controls. */
  trigger?: ReactNode;
  /** The button's look, and a fuller name for it where a table has one on every row. */
  triggerProps?: ButtonLook & { "aria-label"?: string; disabled?: boolean; ref?: RefObject<HTMLButtonElement | null> };
  title: string;
  description: ReactNode;
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
  /** Where the keyboard goes on from, once a dialog with no trigger has closed. */
  focusAfter?: RefObject<HTMLElement | null>;
  children?: ReactNode;
}

export function Dialog(props: DialogProps): ReactNode {
  const { trigger, triggerProps, title, description, focusAfter, children, ...control } = props;
  return (
    <Radix.Root {...control}>
      {trigger && (
        <Radix.Trigger asChild>
          <Button {...triggerProps}>{trigger}</Button>
        </Radix.Trigger>
      )}
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 grid place-items-center overflow-y-auto bg-black/45 p-4">
          <Radix.Content
            // A stray click must not throw away what was typed, or a secret that is shown once.
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => focusAfter?.current?.focus()}
            className="relative w-full min-w-0 max-w-md rounded-xl border bg-surface p-5 shadow-pop outline-none"
          >
            <Radix.Title className="pr-8 font-semibold text-base tracking-tight">{title}</Radix.Title>
            <Radix.Description asChild>
              <div className="mt-1 mb-4 text-muted">{description}</div>
            </Radix.Description>
            {children}
            <Radix.Close asChild>
              <Button variant="ghost" size="sm" aria-label="Close" className="absolute top-4 right-4 px-1.5!">
                <X aria-hidden />
              </Button>
            </Radix.Close>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface ConfirmDialogProps<Data>
  extends Omit<DialogProps, "open" | "onOpenChange">,
    Pick<FormProps<Data>, "action" | "hidden" | "onSuccess"> {
  confirmLabel: string;
  danger?: boolean;
  /** Opens the dialog when the page appears, as for a link that leads to it. */
  startsOpen?: boolean;
  /** Keeps the dialog open after a success, to show this. Only a client component can pass it. */
  result?: (state: FormState<Data>) => ReactNode;
}

/** Says what an action will do before it runs, with any fields as children. It closes on success. */
export function ConfirmDialog<Data>(props: ConfirmDialogProps<Data>): ReactNode {
  const { action, hidden, confirmLabel, danger, startsOpen, result, onSuccess, children, ...dialog } = props;
  const [open, setOpen] = useState(false);
  const [done, setDone] = useState<FormState<Data> | null>(null);
  const name = JSON.stringify([dialog.title, hidden]);
  // A dialog that was closed must stay so, so this runs once.
  useEffect(() => void ((startsOpen || isKeptDialog(name)) && setOpen(true)), []);

  function change(next: boolean): void {
    setOpen(next);
    setDone(null);
  }

  function succeed(state: FormState<Data>): void {
    if (result) setDone(state);
    else change(false);
    onSuccess?.(state);
  }

  return (
    <Dialog {...dialog} open={open} onOpenChange={change}>
      {done && result ? (
        <div className="space-y-4">
          {result(done)}
          <div className="flex justify-end">
            <Button autoFocus variant="primary" onClick={() => change(false)}>
              Done
            </Button>
          </div>
        </div>
      ) : (
        <Form action={action} hidden={hidden} dialog={name} onSuccess={succeed}>
          {children}
          <div className="flex flex-wrap justify-end gap-2 pt-1">
            {/* Two buttons that both say Cancel would mean opposite things. */}
            <Button onClick={() => change(false)}>{confirmLabel.startsWith("Cancel") ? "Go back" : "Cancel"}</Button>
            <SubmitButton variant={danger ? "danger" : "primary"}>{confirmLabel}</SubmitButton>
          </div>
        </Form>
      )}
    </Dialog>
  );
}
