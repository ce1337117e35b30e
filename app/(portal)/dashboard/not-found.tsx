import type { ReactNode } from "react";
import { NotFoundState } from "@/components/ui/states";

export default function PortalNotFound(): ReactNode {
  return <NotFoundState href="/dashboard" label="Back to the overview" />;
}
