"use client";

import clsx from "clsx";
import { LoaderCircle } from "lucide-react";
import { unstable_isUnrecognizedActionError, unstable_rethrow } from "next/navigation";
import {
  type ComponentProps,
  type ReactNode,
  type SubmitEvent,
  use,
  useActionState,
  useEffect,
  useRef,
  useState,
  useTransition,
} from "react";
import { ACCOUNT_FIELD, type FormAction, type FormState } from "@/lib/auth/form-state";
import { Button, type ButtonLook } from "./button";
import { AccountContext, FormContext } from "./form-context";
import { reloadKeeping, restoreKept } from "./kept-form";
import { Notice } from "./notice";
import { useUnchangedFields } from "./use-unchanged-fields";

const IDLE = { status: "idle" } as const;
const NO_ANSWER = {
  status: "error",
  message: "The server did not answer, so this may or may not have been done. Check your connection, then look.",
} as const;
const OUTDATED = {
  status: "error",
  message:
    "Nothing was done, since this page was opened before an update. Reload it and try again: what you typed is kept.",
} as const;

export interface FormProps<Data> {
  action: FormAction<Data>;
  /** Values that are sent with the form but not shown. */
  hidden?: Readonly<Record<string, string>>;
  /** Empties the fields after a success. */
  reset?: boolean;
  onSuccess?: (state: FormState<Data>) => void;
  /** Names the dialog that the form is in, so that a reload can open it again. */
  dialog?: string;
  /** Replaces the even vertical spacing. */
  className?: string;
  children: ReactNode | ((state: FormState<Data>, pending: boolean) => ReactNode);
}

/** A form on a server action. A refusal keeps what was typed, and shows each message at its field. */
export function Form<Data>({
  action,
  hidden,
  reset,
  onSuccess,
  dialog,
  className,
  children,
}: FormProps<Data>): ReactNode {
  // This path serves a form that is sent before the page's script has loaded.
  const [earlyState, earlyAction] = useActionState<FormState<Data>, FormData>(action, IDLE);
  const [latest, setLatest] = useState<FormState<Data> | null>(null);
  const [unplaced, setUnplaced] = useState<string[]>([]);
  const [pending, startTransition] = useTransition();
  const form = useRef<HTMLFormElement>(null);
  const unchanged = useUnchangedFields(form);
  const accountId = use(AccountContext);
  const state = latest ?? earlyState;

  useEffect(() => {
    const marked = [...(form.current?.querySelectorAll<HTMLInputElement>("[aria-invalid=true]") ?? [])];
    marked[0]?.focus();
    const errors = Object.entries(state.fieldErrors ?? {});
    setUnplaced(errors.filter(([name]) => !marked.some((field) => field.name === name)).map(([, text]) => text));
  }, [state]);

  // Only a form that has just appeared is filled in.
  useEffect(() => void (form.current && restoreKept(form.current, hidden)), []);

  // React empties a form after its `action` has run, refused or not, so the action is called from here.
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    if (pending) return;
    const values = new FormData(event.currentTarget, event.nativeEvent.submitter);
    unchanged.mark(values);
    startTransition(async () => {
      const next = await action(IDLE, values).catch((error: unknown) => {
        unstable_rethrow(error);
        return unstable_isUnrecognizedActionError(error) ? OUTDATED : NO_ANSWER;
      });
      // An action that redirects gives no state.
      if (!next) return;
      setLatest(next);
      if (next.status !== "ok") return;
      if (reset) form.current?.reset();
      unchanged.saved();
      onSuccess?.(next);
    });
  }

  const reload = (
    <Button size="sm" onClick={() => form.current && reloadKeeping(form.current, hidden, dialog ?? null)}>
      Reload
    </Button>
  );
  const message = [state.message, ...unplaced].filter(Boolean).join(" ");
  return (
    <form ref={form} action={earlyAction} onSubmit={submit} aria-busy={pending} className={className ?? "space-y-4"}>
      {Object.entries({ ...(accountId && { [ACCOUNT_FIELD]: accountId }), ...hidden }).map(([name, value]) => (
        <input key={name} type="hidden" name={name} value={value} />
      ))}
      <FormContext value={{ state, pending }}>
        {typeof children === "function" ? children(state, pending) : children}
      </FormContext>
      {message && !pending && (
        <div className={clsx("col-span-full w-full whitespace-normal", className && "mt-2")}>
          <Notice tone={state.status === "ok" ? "ok" : "danger"} action={state === OUTDATED && reload}>
            {message}
          </Notice>
        </div>
      )}
    </form>
  );
}

/** Stays focusable while its form is being sent; the form ignores a second press. */
export function SubmitButton({
  variant = "primary",
  children,
  ...props
}: ButtonLook & ComponentProps<"button">): ReactNode {
  const { pending } = use(FormContext);
  return (
    <Button type="submit" variant={variant} aria-disabled={pending || undefined} {...props}>
      {pending && <LoaderCircle aria-hidden className="motion-safe:animate-spin" />}
      {children}
    </Button>
  );
}

/** One button that runs an action at once: for what is free and can be undone. */
export function ActionButton<Data>({
  action,
  hidden,
  variant = "secondary",
  ...props
}: Pick<FormProps<Data>, "action" | "hidden"> & ButtonLook & Omit<ComponentProps<"button">, "hidden">): ReactNode {
  return (
    <Form action={action} hidden={hidden} className="inline-block">
      <SubmitButton variant={variant} {...props} />
    </Form>
  );
}
