import { findPlan } from "@/lib/catalog/by-id";
import type { Catalog, Overrides } from "@/lib/catalog/types";
import { loadedPhase, type Phase, type StoredPhase, storedPhase, type Timeline } from "./timeline";

/** An account's columns. The present plan and overrides have columns of their own, so that accounts can be searched. */
export interface TimelineColumns {
  plan: string;
  planVersion: number;
  overrides: Overrides;
  timeline: Pick<StoredPhase, "from" | "price" | "source" | "renewalDue"> & {
    previous: StoredPhase | null;
    coming: StoredPhase[];
  };
}

export function timelineColumns({ previous, present, coming }: Timeline): TimelineColumns {
  const { plan, version, overrides, ...rest } = storedPhase(present);
  const timeline = { ...rest, previous: previous && storedPhase(previous), coming: coming.map(storedPhase) };
  return { plan, planVersion: version, overrides, timeline };
}

export async function loadTimeline(
  { plan, planVersion: version, overrides, timeline }: TimelineColumns,
  catalogAt: (version: number) => Promise<Pick<Catalog, "plans">>,
): Promise<Timeline> {
  const load = async (stored: StoredPhase | null): Promise<Phase | null> => {
    const pinned = stored && (await findPlan(catalogAt, stored.plan, stored.version));
    return pinned && loadedPhase(stored, pinned);
  };
  const present = await load({ ...timeline, plan, version, overrides });
  if (!present) throw new Error(`The plan ${plan} is in no catalog up to version ${version}`);
  const coming: Phase[] = [];
  for (const stored of timeline.coming) coming.push(...[await load(stored)].filter((phase) => phase !== null));
  return { previous: await load(timeline.previous), present, coming };
}
