import type { ReactNode } from "react";
import { NotFoundState } from "@/components/ui/states";

export default function AdminNotFound(): ReactNode {
  return <NotFoundState href="/admin" label="Back to the console" />;
}
