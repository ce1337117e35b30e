import type { CatalogStore } from "@/lib/catalog/store";
import { newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import type { Context } from "./core/decision";

/** What the ledger needs of the runtime. */
export interface LedgerParts extends Kit {
  catalogs: CatalogStore;
}

export function contextOf({ clock, catalogs, settings }: LedgerParts): Context {
  clock.check();
  return {
    now: clock.now(),
    clockEpoch: clock.epoch,
    catalog: catalogs.current,
    payments: settings.stripe !== null,
    newId,
  };
}
