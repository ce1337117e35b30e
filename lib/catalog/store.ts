import { LRUCache } from "lru-cache";
import type { Clock } from "@/lib/kit/clock";
import { notFound } from "@/lib/kit/errors";
import { epochMs, queryJson, type Sql, type Statement } from "@/lib/kit/sql";
import { loadCatalog } from "./format/parse-catalog";
import type { Catalog } from "./types";

/** The row that says which catalog and which clock are in force. */
export interface Installation {
  catalogVersion: number;
  testClock: number | null;
  clockEpoch: number;
}

export const INSTALLATION_JSON = `(SELECT json_build_object('catalogVersion', catalog_version,
  'testClock', ${epochMs("test_clock")}, 'clockEpoch', clock_epoch) FROM installation WHERE id = 1)`;

const READ_INSTALLATION: Statement = { name: "read-installation", text: `SELECT ${INSTALLATION_JSON}::text` };
const READ_SOURCE: Statement = {
  name: "read-catalog",
  text: "SELECT source FROM catalog_versions WHERE version = $1::text::int",
};

/** Published catalogs, compiled once each. Inside a transaction, pass its `sqlIn(tx)`. */
export class CatalogStore {
  private readonly versions = new LRUCache<number, Catalog>({ max: 200 });
  private latest: Catalog | null = null;

  constructor(
    private readonly sql: Sql,
    private readonly clock: Clock,
  ) {}

  /** The live catalog as this process last saw it. Safe for pricing, since the ledger's commit checks the version. */
  get current(): Catalog {
    if (!this.latest) throw new Error("No catalog has been published");
    return this.latest;
  }

  /** The live catalog, after asking the database. This also brings the test clock up to date. */
  async fresh(sql: Sql = this.sql): Promise<Catalog> {
    await this.catchUp(sql);
    return this.current;
  }

  /** Learns the live catalog and the test clock. A database that has only been migrated has no catalog yet. */
  async catchUp(sql: Sql = this.sql): Promise<void> {
    await this.follow(await queryJson<Installation>(sql, READ_INSTALLATION, []), sql);
  }

  async at(version: number, sql: Sql = this.sql): Promise<Catalog> {
    const known = this.versions.get(version);
    if (known) return known;
    const source = await sql(READ_SOURCE, [String(version)]);
    if (source === null) throw notFound("catalog version");
    const catalog = this.versions.get(version) ?? loadCatalog(source, version);
    this.versions.set(version, catalog);
    return catalog;
  }

  async follow(installation: Installation | null, sql: Sql): Promise<void> {
    if (!installation) throw new Error("The installation row is missing");
    this.clock.follow(installation.testClock, installation.clockEpoch);
    if (installation.catalogVersion <= (this.latest?.version ?? 0)) return;
    const catalog = await this.at(installation.catalogVersion, sql);
    if (catalog.version > (this.latest?.version ?? 0)) this.latest = catalog;
  }
}
