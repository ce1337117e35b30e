import { isPresetName } from "@/lib/catalog/presets";
import type { Runtime } from "@/lib/runtime";

/** Which steps from nothing to a first charged call are done. */
export interface FirstRun {
  /** The seller's own, and not a preset as it ships. */
  catalog: boolean;
  /** The gateway has an upstream, or there is a service key to charge with. */
  connected: boolean;
  mail: boolean;
  stripe: boolean;
  /** An event has arrived, so Stripe's webhook is set up. */
  stripeHeard: boolean;
  charged: boolean;
}

export async function readFirstRun({ prisma, settings, catalogs }: Runtime): Promise<FirstRun> {
  const [found] = await prisma.$queryRaw<Record<"serviceKey" | "stripeHeard" | "charged", boolean>[]>`
    SELECT EXISTS (SELECT FROM service_keys WHERE revoked_at IS NULL) AS "serviceKey",
      EXISTS (SELECT FROM stripe_events) AS "stripeHeard",
      EXISTS (SELECT FROM rollups WHERE credits > 0 AND calls > 0) AS charged`;
  return {
    catalog: catalogs.current.version > 1 || !isPresetName(settings.catalog),
    connected: settings.gateway !== null || settings.serviceKey !== null || found?.serviceKey === true,
    mail: settings.smtpUrl !== null,
    stripe: settings.stripe !== null,
    stripeHeard: found?.stripeHeard === true,
    charged: found?.charged === true,
  };
}
