import { CatalogStore } from "@/lib/catalog/store";
import { followCatalogFile } from "@/lib/installation/catalog-file";
import { checkDurability } from "@/lib/installation/check-durability";
import { checkSecret } from "@/lib/installation/secret";
import { upgradeScales } from "@/lib/installation/upgrade-scales";
import { migrate } from "@/lib/kit/database/migrate";
import { type Kit, openKit } from "@/lib/kit/kit";
import type { Settings } from "@/lib/kit/settings";
import { sqlOn } from "@/lib/kit/sql";
import type { Instant } from "@/lib/kit/time";
import { Ledger } from "@/lib/ledger/ledger";
import type { Runtime } from "@/lib/runtime";

/** Adds the catalogs and the ledger to a kit. It asks the database nothing. */
export function assembleRuntime(kit: Kit): Runtime {
  const catalogs = new CatalogStore(sqlOn(kit.db.pool), kit.clock);
  const ledger = new Ledger(kit, catalogs);
  return { ...kit, catalogs, ledger, close: () => ledger.close().then(kit.close) };
}

/** Opens and migrates the database, checks the settings against it, and follows FAREBOX_CATALOG. It serves nothing. */
export async function openRuntime(settings: Settings, timeSource?: () => Instant): Promise<Runtime> {
  const kit = await openKit(settings, timeSource);
  const runtime = assembleRuntime(kit);
  try {
    await checkDurability(kit);
    const migrations = await migrate(kit.db.pool, settings.root, settings.databaseSchema);
    if (migrations.length > 0) kit.log.info({ migrations }, "the database was migrated");
    await checkSecret(kit);
    await kit.clock.compareWithDatabase(kit.db.pool);
    await upgradeScales(runtime);
    await followCatalogFile(runtime);
    await runtime.catalogs.fresh();
    return runtime;
  } catch (error) {
    await runtime.close();
    throw error;
  }
}
