"use client";

import { type ReactNode, useState } from "react";
import { CheckField } from "@/components/ui";

export interface Time {
  when: "now" | "next_period";
  label: string;
  hint: string;
  details: ReactNode;
}

/** Lets the customer choose when an upgrade begins. Each choice has its own quote, and only the chosen one is sent. */
export function UpgradeTimes({ times }: { times: readonly Time[] }): ReactNode {
  const [chosen, setChosen] = useState<Time["when"]>("now");
  return (
    <>
      <fieldset className="space-y-3">
        <legend className="sr-only">When to upgrade</legend>
        {times.map(({ when, label, hint }) => (
          <CheckField
            key={when}
            type="radio"
            name="when"
            value={when}
            checked={when === chosen}
            onChange={() => setChosen(when)}
            {...{ label, hint }}
          />
        ))}
      </fieldset>
      {times.find(({ when }) => when === chosen)?.details}
    </>
  );
}
