"use client";

import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import { type ComponentProps, type ReactNode, use, useId } from "react";
import { FormContext } from "./form-context";
import { SupportText } from "./support";

interface FieldProps {
  name: string;
  label: string;
  hint?: ReactNode;
  /** Keeps the label for screen readers only. */
  hideLabel?: boolean;
  /** A message from outside a `Form`. */
  error?: string;
  /** Applies to the field as a whole. */
  className?: string;
}

interface ControlProps {
  id: string;
  name: string;
  "aria-invalid": true | undefined;
  "aria-describedby": string | undefined;
}

// 16 px on a phone, where a smaller size makes Safari zoom in.
const CONTROL =
  "block w-full min-w-0 rounded-md border border-line-strong bg-surface px-2.5 text-base text-ink shadow-card " +
  "-outline-offset-1 placeholder:text-muted/80 disabled:bg-subtle disabled:text-muted aria-invalid:border-danger sm:text-sm";

/** The attributes that tie a control to its hint and error, and the line that shows those. */
function useField({ name, hint, error }: Pick<FieldProps, "name" | "hint" | "error">): [ControlProps, ReactNode] {
  const id = useId();
  const errors = use(FormContext).state.fieldErrors ?? {};
  const message = error ?? (Object.hasOwn(errors, name) ? errors[name] : undefined);
  const note = (message || hint) && (
    <p id={`${id}-note`} className={clsx("mt-1.5 text-xs", message ? "text-danger" : "text-muted")}>
      {message ? <SupportText text={message} /> : hint}
    </p>
  );
  const described = note ? `${id}-note` : undefined;
  return [{ id, name, "aria-invalid": message ? true : undefined, "aria-describedby": described }, note];
}

function Field(props: FieldProps & { control: (attributes: ControlProps) => ReactNode }): ReactNode {
  const [attributes, note] = useField(props);
  return (
    <div className={clsx("min-w-0", props.className)}>
      <label htmlFor={attributes.id} className={props.hideLabel ? "sr-only" : "mb-1.5 block font-medium text-[13px]"}>
        {props.label}
      </label>
      {props.control(attributes)}
      {note}
    </div>
  );
}

function splitProps<Props extends FieldProps>(props: Props): [FieldProps, Omit<Props, keyof FieldProps>] {
  const { name, label, hint, hideLabel, error, className, ...rest } = props;
  return [{ name, label, hint, hideLabel, error, className }, rest];
}

export function TextField(props: FieldProps & ComponentProps<"input">): ReactNode {
  const [field, rest] = splitProps(props);
  return <Field {...field} control={(tie) => <input className={clsx(CONTROL, "h-9")} {...tie} {...rest} />} />;
}

export function TextAreaField({
  mono,
  ...props
}: FieldProps & ComponentProps<"textarea"> & { mono?: boolean }): ReactNode {
  const [field, rest] = splitProps(props);
  const look = clsx(CONTROL, "py-2", mono && "font-mono sm:text-[13px]");
  return <Field {...field} control={(tie) => <textarea rows={4} className={look} {...tie} {...rest} />} />;
}

type SelectFieldProps = FieldProps &
  ComponentProps<"select"> & { options: readonly { value: string; label: string }[] };

export function SelectField({ options, ...props }: SelectFieldProps): ReactNode {
  const [field, rest] = splitProps(props);
  return (
    <Field
      {...field}
      control={(tie) => (
        <div className="relative">
          <select className={clsx(CONTROL, "h-9 appearance-none truncate pr-8")} {...tie} {...rest}>
            {options.map((option) => (
              <option key={option.value} value={option.value}>
                {option.label}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden className="pointer-events-none absolute top-2.5 right-2.5 size-4 text-muted" />
        </div>
      )}
    />
  );
}

/** A checkbox, or with `type="radio"` one of a set. */
export function CheckField(props: FieldProps & ComponentProps<"input">): ReactNode {
  const [field, rest] = splitProps(props);
  const [attributes, note] = useField(field);
  return (
    <div className={clsx("flex gap-2.5", field.className)}>
      <input type="checkbox" className="mt-0.5 size-4 shrink-0 accent-accent" {...attributes} {...rest} />
      <div className="min-w-0 [&>p]:mt-0.5">
        <label htmlFor={attributes.id}>{field.label}</label>
        {note}
      </div>
    </div>
  );
}
