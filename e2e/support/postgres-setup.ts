import { build } from "../../scripts/build.js";
import { startCluster } from "./postgres";

/** One cluster for the whole run, and the built server that `spawnFarebox` starts. */
export default async function setUp(): Promise<() => Promise<void>> {
  if (process.env.TEST_POSTGRES_URL) return async () => undefined;
  // A run leaves hundreds of small databases. Autovacuum would visit each every minute, and no query repays compiling.
  const settings = ["autovacuum = off", "jit = off", "full_page_writes = off", "max_wal_size = 8GB"];
  const [cluster] = await Promise.all([startCluster({ settings }), build("server")]);
  process.env.TEST_POSTGRES_URL = cluster.url;
  return cluster.remove;
}
