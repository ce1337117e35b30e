"use client";

import { createContext, type ReactNode, use, useState } from "react";
import { Button, ButtonLink, formatCount, TextField } from "@/components/ui";

/** The selection goes into an address, which must stay short enough for every proxy. */
const MAX_SELECTED = 100;

const Selection = createContext<{ ids: readonly string[]; set(ids: readonly string[]): void }>({ ids: [], set() {} });

interface Props {
  /** The open accounts on this page. */
  shown: readonly string[];
  /** Leads to a move of every account that the search finds, where those fill more than this page. */
  allHref: string | null;
  children: ReactNode;
}

/** Keeps the ticked accounts, from one page or search to the next, and offers to move them. */
export function AccountSelection({ shown, allHref, children }: Props): ReactNode {
  const [ids, set] = useState<readonly string[]>([]);
  const all = shown.every((id) => ids.includes(id));
  return (
    <Selection value={{ ids, set }}>
      {shown.length + ids.length > 0 && (
        <div className="flex min-h-12 flex-wrap items-center gap-x-3 gap-y-2 border-b px-4 py-2 text-[13px] sm:px-5">
          <input
            type="checkbox"
            aria-label="Select every account on this page"
            className="size-4 accent-accent"
            checked={all && shown.length > 0}
            onChange={() =>
              set(
                all ? ids.filter((id) => !shown.includes(id)) : [...new Set([...ids, ...shown])].slice(0, MAX_SELECTED),
              )
            }
          />
          <span role="status" className="mr-auto text-muted">
            {ids.length > 0
              ? `${formatCount(ids.length, "account")} selected`
              : "Select accounts to move them to a plan"}
          </span>
          {ids.length > 0 && (
            <Button size="sm" variant="ghost" onClick={() => set([])}>
              Clear
            </Button>
          )}
          {allHref && (
            <ButtonLink size="sm" href={allHref}>
              Move all that match
            </ButtonLink>
          )}
          {ids.length > 0 && (
            <ButtonLink size="sm" variant="primary" href={`/admin/accounts/move?ids=${ids.join(".")}`}>
              Move to a plan
            </ButtonLink>
          )}
        </div>
      )}
      {children}
    </Selection>
  );
}

export function SelectAccount({ id, name, closed }: { id: string; name: string; closed: boolean }): ReactNode {
  const { ids, set } = use(Selection);
  const checked = ids.includes(id);
  return (
    <input
      type="checkbox"
      aria-label={`Select ${name}`}
      className="mt-0.5 size-4 shrink-0 accent-accent"
      disabled={closed || (!checked && ids.length >= MAX_SELECTED)}
      checked={checked}
      onChange={() => set(checked ? ids.filter((other) => other !== id) : [...ids, id])}
    />
  );
}

/** A search goes into the address and the browser's history, so a pasted key is cut down to its hint first. */
export function SearchField({ defaultValue }: { defaultValue?: string }): ReactNode {
  return (
    <TextField
      hideLabel
      type="search"
      name="q"
      label="Search accounts"
      autoComplete="off"
      defaultValue={defaultValue}
      placeholder="Name, email, key, invoice number or any id"
      className="grow basis-64"
      onChange={({ target }) => {
        const [, prefix, end] = /^\s*([\w-]+[_-])[\da-f]{60}([\da-f]{4})\s*$/.exec(target.value) ?? [];
        if (end) target.value = `${prefix}…${end}`;
      }}
    />
  );
}
