import type { Environment } from "@/lib/kit/environment";
import { openKit } from "@/lib/kit/kit";
import { migrate } from "@/lib/kit/migrate";
import { readSettings } from "@/lib/kit/settings";

export async function migrateDatabase(environment: Environment): Promise<void> {
  const kit = await openKit(readSettings(environment));
  try {
    const applied = await migrate(kit.db.pool, kit.settings.root, kit.settings.databaseSchema);
    for (const name of applied) console.log(`Applied ${name}`);
    console.log("The database is up to date.");
  } finally {
    await kit.close();
  }
}
