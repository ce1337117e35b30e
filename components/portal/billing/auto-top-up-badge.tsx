import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui";
import type { AutoTopUpState } from "@/lib/billing/spending";

const LOOKS: Record<AutoTopUpState["status"], [Tone, string]> = {
  off: ["neutral", "Off"],
  on: ["ok", "On"],
  paused: ["warn", "Paused"],
  stopped: ["warn", "Stopped"],
};

export function AutoTopUpBadge({ state }: { state: AutoTopUpState }): ReactNode {
  const [tone, label] = LOOKS[state.status];
  return <Badge tone={tone}>{label}</Badge>;
}
