import { startDaemon } from "./daemon";
import { freePort } from "./ports";

export interface Pooler {
  /** The address of the same database through the pooler. */
  through(databaseUrl: string): string;
  stop(): Promise<void>;
}

/** PgBouncer in transaction mode, before every database of a cluster, with `sessions` for each that close when idle. */
export async function startPooler(clusterUrl: string, sessions = 20, idleSeconds = 600): Promise<Pooler> {
  const [server, port] = [new URL(clusterUrl), await freePort()];
  // Taking the sessions in turn gives a client another one for each transaction, as on a busy pooler.
  const settings = `[databases]
* = host=127.0.0.1 port=${server.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
server_round_robin = 1
default_pool_size = ${sessions}
max_client_conn = 500
server_idle_timeout = ${idleSeconds}
server_login_retry = 1
`;
  const files = { "pgbouncer.ini": settings, users: `"${server.username}" "${server.password}"\n` };
  const stop = await startDaemon("pgbouncer", ["pgbouncer.ini"], files, port);
  return { stop, through: (url) => Object.assign(new URL(url), { port }).href };
}
