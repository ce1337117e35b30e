import { build } from "../../scripts/build.js";
import { startPooler } from "./pgbouncer";
import { startCluster } from "./postgres";

/** A cluster that the tests reach only through PgBouncer. */
export default async function setUp(): Promise<() => Promise<void>> {
  const [cluster] = await Promise.all([startCluster(), build("server")]);
  // Each test file has a database of its own, whose sessions must not add up.
  const pooler = await startPooler(cluster.url, 20, 5);
  process.env.TEST_POOLER_URL = pooler.through(cluster.url);
  return () => pooler.stop().then(cluster.remove);
}
