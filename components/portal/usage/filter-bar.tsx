"use client";

import { LoaderCircle } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useOptimistic, useState, useTransition } from "react";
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
const WHOLE_DATE = /^2\d{3}-\d\d-\d\d$/;
const DATE_FIELDS = [
  ["from", "First day"],
  ["to", "Last day"],
] as const;
const FIELD = "min-w-0 grow basis-36 sm:max-w-44";

/** Each choice goes straight into the address. */
export function FilterBar({ path, params, ranges, dates, choices, children }: FilterBarProps): ReactNode {
  const router = useRouter();
  const accountHref = useAccountHref();
  const [pending, startTransition] = useTransition();
  const [shown, show] = useOptimistic<Readonly<Record<string, string | undefined>>>(params);
  const [typed, setTyped] = useState<FilterBarProps["dates"] | null>(null);
  const custom = shown.from !== undefined;
  const asked = { from: shown.from ?? "", to: shown.to ?? "" };
  const fields = typed ?? (WHOLE_DATE.test(asked.from) && WHOLE_DATE.test(asked.to) ? asked : dates);

  function change(changes: Record<string, string | undefined>): void {
    startTransition(() => {
      show({ ...shown, ...changes });
      router.push(accountHref(withParams(path, { ...shown, ...changes })), { scroll: false });
    });
  }

  function chooseRange(range: string): void {
    const period = range === CUSTOM ? { range: undefined, ...dates } : { range, from: undefined, to: undefined };
    change({ ...period, step: undefined });
  }

  /** A date takes effect as soon as it is whole, so the fields never say one period while the figures show another. */
  function typeDate(name: "from" | "to", text: string): void {
    const next = { ...fields, [name]: text };
    setTyped(next);
    if (WHOLE_DATE.test(next.from) && WHOLE_DATE.test(next.to)) change({ ...next, step: undefined });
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
      {custom &&
        DATE_FIELDS.map(([name, label]) => (
          <TextField
            key={name}
            {...{ name, label }}
            hideLabel
            type="date"
            className={FIELD}
            value={fields[name]}
            onChange={(event) => typeDate(name, event.target.value)}
            onBlur={() => setTyped(null)}
          />
        ))}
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
