"use client";

import type { Usage } from "farebox-sdk";
import { type ReactNode, useEffect, useState } from "react";

/** Asks Farebox from the browser. The token opens this account's usage and nothing else, so a page may hold it. */
export function Meter({ url, token }: { url: string; token: string }): ReactNode {
  const [usage, setUsage] = useState<Usage | "failed">();
  useEffect(() => {
    fetch(`${url}/v2/usage`, { headers: { authorization: `Bearer ${token}` } })
      .then((answer) => (answer.ok ? answer.json() : "failed"))
      .then(setUsage, () => setUsage("failed"));
  }, [url, token]);

  if (!usage) return <p>Loading your usage…</p>;
  if (usage === "failed") return <p role="alert">Your usage cannot be shown just now.</p>;
  const { credits_used: used, credit_limit: limit } = usage;
  if (limit === null) return <p>{used} credits used</p>;
  return (
    <label>
      {used} of {limit} credits used
      <meter value={used} max={limit} />
    </label>
  );
}
