import type { ReactNode } from "react";
import { Notice } from "@/components/ui";
import { listFlagged } from "@/lib/admin/health/flagged-entries";
import type { UserContext } from "@/lib/auth";
import { operationName } from "@/lib/catalog/by-id";
import { DAY_MS } from "@/lib/kit/time";
import { TextLink } from "../cells";

const LATEST_ENTRIES = 50;

const KINDS = [
  { flag: "missing", path: "missing-outputs", title: "Answers did not say what they cost" },
  { flag: "withheld", path: "withheld", title: "Answers were withheld, as their callers could not pay for them" },
] as const;

/** Names the operations whose answers went wrong in the last day, each with its cure. */
export async function AnswerNotices({ admin: { runtime } }: { admin: UserContext }): Promise<ReactNode> {
  const since = runtime.clock.now() - DAY_MS;
  const notices = KINDS.map(async ({ flag, path, title }) => {
    const recent = (await listFlagged(runtime, flag, { limit: LATEST_ENTRIES })).filter(({ at }) => at >= since);
    const latest = new Map(recent.toReversed().map(({ operation, detail }) => [operation ?? "", detail.fault]));
    if (latest.size === 0) return null;
    return (
      <Notice key={flag} tone="warn" title={title}>
        {[...latest].map(([id, fault]) => (
          <span key={id} className="wrap-anywhere block">
            {operationName(runtime.catalogs.current, id)}:{" "}
            {fault ?? "The answer was larger than its hold. Raise the output's at_most."}
          </span>
        ))}
        <TextLink href={`/admin/health/${path}`}>See the calls</TextLink>
      </Notice>
    );
  });
  return Promise.all(notices);
}
