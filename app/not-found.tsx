import type { ReactNode } from "react";
import { NotFoundState } from "@/components/ui/states";

export const metadata = { title: "Page not found" };

export default function NotFound(): ReactNode {
  return (
    <main className="grid min-h-dvh place-items-center">
      <NotFoundState href="/" label="Go to the start" />
    </main>
  );
}
