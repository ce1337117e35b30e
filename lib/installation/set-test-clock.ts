import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import { reopenMonths } from "@/lib/revenue";
import type { Runtime } from "@/lib/runtime";

/** Ids of entries have room for times up to the year 5188. */
const LATEST: Instant = Date.UTC(5000, 0);

/** Stops time at `now` for every process on this database. */
export async function setTestClock({ settings, prisma, catalogs, outbox }: Runtime, now: Instant): Promise<void> {
  if (!settings.testClock) {
    throw new FareboxError("not_found", "The test clock is off. Start Farebox with FAREBOX_TEST_CLOCK=1 to use it.");
  }
  if (!(now >= 0 && now < LATEST)) throw invalidRequest("now", "now must lie between the years 1970 and 4999.");
  await prisma.$transaction(async (tx) => {
    await tx.installation.updateMany({ data: { testClock: new Date(now), clockEpoch: { increment: 1 } } });
    await reopenMonths(tx, now);
  });
  await catalogs.fresh();
  outbox.wake();
}
