"use client";

import type { ReactNode } from "react";
import { ConfirmDialog, Notice, TextField } from "@/components/ui";
import type { Addition } from "@/lib/admin/catalog/add-from-openapi";
import type { Actions } from "@/lib/auth/form-state";

export function OpenApiDialog({ addFromOpenApi }: Actions<"addFromOpenApi", Addition>): ReactNode {
  return (
    <ConfirmDialog
      trigger="From OpenAPI"
      triggerProps={{ size: "sm" }}
      title="Add operations from OpenAPI"
      description="Each route that the draft lacks is added at 1 credit. Nothing is published yet."
      confirmLabel="Add to the draft"
      action={addFromOpenApi}
      result={({ data }) => (
        <>
          <Notice tone="ok">{data?.summary}.</Notice>
          <ul className="space-y-1 break-words text-[13px] text-muted">
            {[...new Set(data?.notes)].map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </>
      )}
    >
      <TextField
        className="[&_input]:file:mr-3 [&_input]:file:h-full [&_input]:file:font-medium [&_input]:file:text-accent"
        required
        type="file"
        name="file"
        label="Document"
        hint="OpenAPI 3.0 or 3.1, in JSON or YAML."
      />
    </ConfirmDialog>
  );
}
