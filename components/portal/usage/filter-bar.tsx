"use client";

import { LoaderCircle } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, type SubmitEvent, useOptimistic, useState, useTransition } from "react";
import { Button } from "@/components/ui/button";
import { SelectField, TextField } from "@/components/ui/fields";
import { useAccountHref } from "@/components/ui/link";
import { withParams } from "./viewer";

export interface Choice {
  name: string;
  label: string;
  /** The first is the one in force where the address has none. */
  options: readonly { value: string; label: string }[];
}

interface FilterBarProps {
  path: string;
  params: Readonly<Record<string, string>>;
  ranges: Choice["options"];
  /** What the fields of a custom range start with. */
  dates: { from: string; to: string };
  choices: readonly Choice[];
  children?: ReactNode;
}

const CUSTOM = "custom";
const FIELD = "min-w-0 grow basis-36 sm:max-w-44";

/** Each choice goes straight into the address. */
export function FilterBar({ path, params, ranges, dates, choices, children }: FilterBarProps): ReactNode {
  const router = useRouter();
  const accountHref = useAccountHref();
  const [pending, startTransition] = useTransition();
  const [shown, show] = useOptimistic<Readonly<Record<string, string | undefined>>>(params);
  const [choosingDates, setChoosingDates] = useState(false);
  const custom = choosingDates || shown.from !== undefined;

  function change(changes: Record<string, string | undefined>): void {
    startTransition(() => {
      show({ ...shown, ...changes });
      router.push(accountHref(withParams(path, { ...shown, ...changes })), { scroll: false });
    });
  }

  function chooseRange(range: string): void {
    setChoosingDates(range === CUSTOM);
    if (range !== CUSTOM) change({ range, from: undefined, to: undefined, step: undefined });
  }

  function applyDates(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    setChoosingDates(false);
    change({ range: undefined, step: undefined, from: String(form.get("from")), to: String(form.get("to")) });
  }

  return (
    <div className="flex flex-wrap items-center gap-2" aria-busy={pending}>
      <SelectField
        name="range"
        label="Period"
        hideLabel
        className={FIELD}
        options={[...ranges, { value: CUSTOM, label: "Custom range" }]}
        value={custom ? CUSTOM : (shown.range ?? ranges[0]?.value)}
        onChange={(event) => chooseRange(event.target.value)}
      />
      {custom && (
        <form key={dates.from + dates.to} onSubmit={applyDates} className="flex flex-wrap items-center gap-2">
          <TextField name="from" label="First day" hideLabel type="date" required defaultValue={dates.from} />
          <TextField name="to" label="Last day" hideLabel type="date" required defaultValue={dates.to} />
          <Button type="submit">Apply</Button>
        </form>
      )}
      {choices.map(({ name, label, options }) => (
        <SelectField
          key={name}
          {...{ name, label, options }}
          hideLabel
          className={FIELD}
          value={shown[name] ?? options[0]?.value}
          onChange={(event) => change({ [name]: event.target.value })}
        />
      ))}
      {pending && <LoaderCircle aria-hidden className="size-4 text-muted motion-safe:animate-spin max-sm:hidden" />}
      <div className="ml-auto flex flex-wrap items-center gap-2">{children}</div>
    </div>
  );
}
