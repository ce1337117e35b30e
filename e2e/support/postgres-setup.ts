import { build } from "../../scripts/build.js";
import { startCluster } from "./postgres";

/** One cluster for the whole run, and the built server that `spawnFarebox` starts. */
export default async function setUp(): Promise<() => Promise<void>> {
  if (process.env.TEST_POSTGRES_URL) return async () => undefined;
  // A run leaves hundreds of databases, and autovacuum would visit each of them every minute.
  const [cluster] = await Promise.all([startCluster({ settings: ["autovacuum = off"] }), build("server")]);
  process.env.TEST_POSTGRES_URL = cluster.url;
  return cluster.remove;
}
