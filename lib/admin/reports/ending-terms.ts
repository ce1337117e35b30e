import type { Overrides } from "@/lib/catalog/types";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { StoredPhase } from "@/lib/ledger/timeline";

export const ENDING_DAYS = 60;

export interface EndingTerms {
  id: string;
  name: string;
  plan: string;
  overrides: Overrides;
  at: Instant;
  /** What a renewal bills until then, and from then on. */
  price: StoredPhase["price"];
  priceAfter: StoredPhase["price"];
}

/** The accounts whose negotiated terms end within 60 days, soonest first. */
export function listEndingTerms(
  { prisma, clock }: Kit,
  { offset = 0, limit }: { offset?: number; limit: number },
): Promise<EndingTerms[]> {
  const now = clock.now();
  return prisma.$queryRaw`
    SELECT id, name, plan, overrides, at, timeline->'price' AS price, phase->'price' AS "priceAfter"
    FROM accounts, jsonb_array_elements(timeline->'coming') phase, LATERAL (SELECT (phase->>'from')::float8 AS at) t
    WHERE overrides->'until' IS NOT NULL AND phase->>'source' = 'expiry'
      AND at > ${now} AND at <= ${now + ENDING_DAYS * DAY_MS}
    ORDER BY at, position LIMIT ${limit} OFFSET ${offset}`;
}
