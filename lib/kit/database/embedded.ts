import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, StartError } from "../errors";
import { randomText } from "../ids";

export interface EmbeddedDatabase {
  /** The folder of its socket, which `pg` takes as a host. */
  host: string;
  stop(): Promise<void>;
}

/** Systems allow a socket's path about 100 bytes, and the socket's own name takes some. */
const MAX_SOCKET_FOLDER_BYTES = 70;

/** Starts PGlite behind a socket in a folder that only this user can enter. */
export async function startEmbeddedDatabase(dataDir: string, flush: boolean): Promise<EmbeddedDatabase> {
  const host = makeSocketFolder(dataDir);
  const unlock = await lockFolder(dataDir, host);
  const [{ openFolder }, { PGLiteSocketServer }] = await Promise.all([
    import("./embedded-files"),
    import("@electric-sql/pglite-socket"),
  ]);
  const db = await openFolder(join(dataDir, "database"), flush).catch((error: unknown) => {
    unlock();
    throw error;
  });
  // With fewer places, the query after an error is cut off while the old connection is still closing.
  const server = new PGLiteSocketServer({ db, path: `${host}/.s.PGSQL.5432`, maxConnections: 4 });
  await server.start();
  return {
    host,
    async stop() {
      await server.stop();
      await db.close();
      unlock();
    },
  };
}

function makeSocketFolder(dataDir: string): string {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    chmodSync(dataDir, 0o700);
  } catch (error) {
    throw new StartError(`FAREBOX_DATA_DIR must be a folder that Farebox can write to: ${messageOf(error)}`);
  }
  if (process.platform === "win32") return `//./pipe/farebox-${randomText(26)}`;
  return mkdtempSync(join(Buffer.byteLength(dataDir) <= MAX_SOCKET_FOLDER_BYTES ? dataDir : tmpdir(), "sockets-"));
}

/**
 * The lock file names a socket that its holder listens on. The system closes that socket however the process ends,
 * whereas a process id may have been given to another.
 */
async function lockFolder(dataDir: string, socketFolder: string): Promise<() => void> {
  const file = join(dataDir, "lock");
  const beacon = createServer((socket) => socket.destroy()).listen(`${socketFolder}/alive`);
  await once(beacon, "listening");
  const leave = (): void => {
    beacon.close();
    removeSockets(socketFolder);
  };
  if (existsSync(file)) {
    const holder = readFileSync(file, "utf8");
    if (!(await answers(`${holder}/alive`)) && readFileSync(file, "utf8") === holder) {
      rmSync(file);
      removeSockets(holder);
    }
  }
  try {
    writeFileSync(file, socketFolder, { flag: "wx" });
  } catch {
    leave();
    throw new StartError(
      `Another Farebox is using ${dataDir}. Stop it, choose another FAREBOX_DATA_DIR, or set DATABASE_URL to run several.`,
    );
  }
  return () => {
    rmSync(file, { force: true });
    leave();
  };
}

function removeSockets(folder: string): void {
  if (/[/\\]sockets-\w{6}$/.test(folder)) rmSync(folder, { recursive: true, force: true });
}

function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, "connect")
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}
