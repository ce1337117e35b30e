"use client";

import { useRouter } from "next/navigation";
import { useEffect } from "react";

/**
 * A portal link can lead to the first page that a browser ever asks Farebox for, and the server then draws it in UTC.
 * That page has since put the browser's time zone in a cookie, so this has it drawn once more.
 */
export function RedrawInBrowserZone(): null {
  const router = useRouter();
  useEffect(() => {
    if (Intl.DateTimeFormat().resolvedOptions().timeZone !== "UTC") router.refresh();
  }, [router]);
  return null;
}
