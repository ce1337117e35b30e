import { useSearchParams } from "next/navigation";
import { useEffect, useState } from "react";
import type { Estimate, TypedLine } from "@/lib/catalog/describing/mix";

const TYPING_PAUSE_MS = 200;

interface Calculation {
  lines: readonly TypedLine[];
  setLines: (lines: readonly TypedLine[]) => void;
  /** The latest answer. It is for `lines` only where `status` is "fresh". */
  estimate: Estimate;
  status: "fresh" | "waiting" | "failed";
  retry: () => void;
}

/**
 * Keeps the calculator's lines in the URL, and asks the server what they cost. It fetches the answer itself, since the
 * router would leave the page for the browser's own error page when offline.
 */
export function useEstimate(initial: Estimate): Calculation {
  const inUrl = useSearchParams().get("mix");
  // What has been typed and is not in the URL yet. Once it is, the URL alone counts, so links and Back work as usual.
  const [draft, setDraft] = useState<{ lines: readonly TypedLine[]; query: string } | null>(null);
  const [sent, setSent] = useState(draft);
  const [fetched, setFetched] = useState<Estimate | null>(null);
  const [failed, setFailed] = useState<string | null | undefined>(undefined);
  if (draft && draft.query === inUrl) {
    setSent(draft);
    setDraft(null);
  }

  const wanted = draft?.query ?? inUrl;
  const estimate = initial.query === wanted ? initial : (fetched ?? initial);
  const status = estimate.query === wanted ? "fresh" : failed === wanted ? "failed" : "waiting";

  useEffect(() => {
    if (!draft) return;
    const url = new URL(window.location.href);
    url.searchParams.set("mix", draft.query);
    const timer = setTimeout(() => window.history.replaceState(null, "", url), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);

  const isAsking = status === "waiting" && draft === null;
  useEffect(() => {
    if (!isAsking) return;
    const stop = new AbortController();
    fetch(`/pricing/estimate?${new URLSearchParams(wanted === null ? {} : { mix: wanted })}`, { signal: stop.signal })
      .then((answer) => (answer.ok ? answer.json() : Promise.reject(new Error(answer.statusText))))
      .then(setFetched, () => stop.signal.aborted || setFailed(wanted));
    return () => stop.abort();
  }, [isAsking, wanted]);

  useEffect(() => {
    const retry = (): void => setFailed(undefined);
    window.addEventListener("online", retry);
    return () => window.removeEventListener("online", retry);
  }, []);

  const typed = draft ?? (sent?.query === wanted && !(status === "fresh" && estimate.mangled) ? sent : null);
  return {
    lines: typed?.lines ?? estimate.lines,
    setLines: (lines) => setDraft({ lines, query: JSON.stringify(lines) }),
    estimate,
    status,
    retry: () => setFailed(undefined),
  };
}
