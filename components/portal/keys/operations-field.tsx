"use client";

import { type ReactNode, useState } from "react";
import { CheckField, SelectField } from "@/components/ui/fields";
import type { KeyAccess, OperationChoice } from "./key-row";

interface Props {
  /** The operations that can be chosen. */
  choices: readonly OperationChoice[];
  /** The key's present list. Null is all. */
  chosen?: readonly string[] | null;
  /** False where the seller has limited the key, so that a member cannot lift the limit. */
  mayCallAll?: boolean;
}

const ACCESS: { value: KeyAccess; label: string }[] = [
  { value: "all", label: "Every operation" },
  { value: "some", label: "Only the operations chosen below" },
  { value: "none", label: "Nothing: it only reads usage" },
];

/** Sends `access` and `operations`, which `chosenOperations` reads. */
export function OperationsField({ choices, chosen = null, mayCallAll = true }: Props): ReactNode {
  const [access, setAccess] = useState(chosen === null ? "all" : chosen.length > 0 ? "some" : "none");
  const offered = ACCESS.filter(({ value }) => (value === "all" ? mayCallAll : value === "none" || choices.length > 0));
  return (
    <>
      <SelectField
        name="access"
        label="May call"
        hint={mayCallAll ? "Any key can read the account's usage." : "We have limited what this key may call."}
        options={offered}
        defaultValue={access}
        onChange={({ target }) => setAccess(target.value)}
      />
      <fieldset hidden={access !== "some"} className="max-h-48 space-y-2 overflow-y-auto rounded-md border p-3">
        <legend className="sr-only">Operations that the key may call</legend>
        {choices.map(({ id, name }) => (
          <CheckField key={id} name="operations" value={id} label={name} defaultChecked={chosen?.includes(id)} />
        ))}
      </fieldset>
    </>
  );
}
