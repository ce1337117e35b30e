import { existsSync, fsyncSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { NodeFS } from "@electric-sql/pglite/nodefs";
import { messageOf, StartError } from "../errors";

/** The PostgreSQL inside PGlite. It opens no folder that another major version has made. */
export const EMBEDDED_MAJOR = 19;

/** PGlite starts with `-F`, which turns fsync off. Its fdatasync does nothing, so the log must be flushed by fsync. */
const FLUSHING_START = [...PGlite.defaultStartParams.filter((word) => word !== "-F"), "-c", "wal_sync_method=fsync"];

interface NodeFileSystem {
  stream_ops: { fsync?(stream: { nfd: number }): number };
  tryFSOperation(operation: () => void): void;
}

/** PGlite's file system for Node has no fsync of its own, and answers PostgreSQL's as if it had succeeded. */
class FlushingFiles extends NodeFS {
  override async init(...given: Parameters<NodeFS["init"]>): ReturnType<NodeFS["init"]> {
    const started = await super.init(...given);
    started.emscriptenOpts.preRun?.push((module) => {
      const files = module.NODEFS as unknown as NodeFileSystem;
      files.stream_ops.fsync = ({ nfd }) => {
        files.tryFSOperation(() => fsyncSync(nfd));
        return 0;
      };
    });
    return started;
  }
}

/** Opens the database in `folder`, or makes it. With `flush`, a commit is on the disk before it is acknowledged. */
export async function openFolder(folder: string, flush: boolean): Promise<PGlite> {
  if (!existsSync(folder)) {
    // Made aside, so that a start which is killed leaves no half-made database.
    rmSync(`${folder}.new`, { recursive: true, force: true });
    await (await PGlite.create(`${folder}.new`)).close();
    renameSync(`${folder}.new`, folder);
  }
  checkMajor(folder);
  const options = flush ? { fs: new FlushingFiles(folder), startParams: FLUSHING_START } : { dataDir: folder };
  return PGlite.create(options).catch((error: unknown) => {
    throw new StartError(`The embedded database in ${folder} cannot be opened: ${messageOf(error)}. Restore a backup.`);
  });
}

function checkMajor(folder: string): void {
  const file = join(folder, "PG_VERSION");
  // PGlite would make a new database over whatever is left in the folder.
  if (!existsSync(file)) {
    throw new StartError(`${folder} is not a whole database: it has no PG_VERSION. Restore a backup, or move it away.`);
  }
  const major = readFileSync(file, "utf8").trim();
  if (major === String(EMBEDDED_MAJOR)) return;
  throw new StartError(
    `The embedded database in ${folder} was made by PostgreSQL ${major}, and this Farebox embeds PostgreSQL ${EMBEDDED_MAJOR}. ` +
      "Run `farebox export` with the release that made it, load the file into a PostgreSQL server, and set DATABASE_URL.",
  );
}
