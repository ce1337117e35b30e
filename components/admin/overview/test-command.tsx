"use client";

import { type ReactNode, useState } from "react";
import { CodeBlock, Form, SubmitButton } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";

/** The command has a secret that is not stored, so it lives only in this component. */
export function TestCommand({ again, prepareCall }: { again: boolean } & Actions<"prepareCall", string>): ReactNode {
  const [command, setCommand] = useState<string>();
  if (command) {
    return (
      <div className="space-y-2">
        <CodeBlock code={command} label="the command" />
        <p className="text-[13px] text-muted">
          Run this in a terminal. Its key is called Setup, and is shown only now.
        </p>
      </div>
    );
  }
  return (
    <Form action={prepareCall} onSuccess={({ data }) => setCommand(data)}>
      <SubmitButton variant={again ? "secondary" : "primary"}>
        {again ? "Get a new command" : "Get a command"}
      </SubmitButton>
    </Form>
  );
}
