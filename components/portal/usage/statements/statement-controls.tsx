"use client";

import { Printer } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useOptimistic, useTransition } from "react";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/fields";
import { useAccountHref } from "@/components/ui/link";
import { withParams } from "../viewer";

interface StatementControlsProps {
  path: string;
  periods: readonly { value: string; label: string }[];
  chosen: string;
}

export function StatementControls({ path, periods, chosen }: StatementControlsProps): ReactNode {
  const router = useRouter();
  const inAccount = useAccountHref();
  const [pending, startTransition] = useTransition();
  const [shown, show] = useOptimistic(chosen);

  function choose(period: string): void {
    startTransition(() => {
      show(period);
      router.push(inAccount(withParams(path, { period })), { scroll: false });
    });
  }

  return (
    <div className="flex justify-between gap-2 print:hidden" aria-busy={pending}>
      <SelectField
        name="period"
        label="Period"
        hideLabel
        className="grow sm:max-w-80"
        options={periods}
        value={shown}
        onChange={(event) => choose(event.target.value)}
      />
      <Button onClick={() => window.print()}>
        <Printer aria-hidden /> Print
      </Button>
    </div>
  );
}
