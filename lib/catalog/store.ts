import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Clock } from "@/lib/kit/clock";
import { notFound } from "@/lib/kit/errors";
import { epochMs, queryJson, type Sql, type Statement } from "@/lib/kit/sql";
import { inTurns } from "@/lib/kit/steps";
import { elapsedMs, type Instant } from "@/lib/kit/time";
import { type CatalogCheck, checkingCatalog, loadingCatalog, loadingPlans } from "./format/parse-catalog";
import type { Catalog, NextCatalog } from "./types";

/** The row that says which catalog and which clock are in force. */
export interface Installation {
  catalogVersion: number;
  testClock: number | null;
  clockEpoch: number;
  scheduled: { id: string; at: Instant } | null;
}

export const INSTALLATION_JSON = `(SELECT json_build_object('catalogVersion', catalog_version,
  'testClock', ${epochMs("test_clock")}, 'clockEpoch', clock_epoch, 'scheduled', CASE WHEN scheduled_id IS NOT NULL
    THEN json_build_object('id', scheduled_id, 'at', ${epochMs("scheduled_for")}) END) FROM installation WHERE id = 1)`;

const READ_INSTALLATION: Statement = { name: "read-installation", text: `SELECT ${INSTALLATION_JSON}::text` };
const READ_SOURCE: Statement = {
  name: "read-catalog",
  text: "SELECT source FROM catalog_versions WHERE version = $1::text::int",
};
const READ_SCHEDULED: Statement = {
  name: "read-scheduled-catalog",
  text: "SELECT source FROM scheduled_catalogs WHERE id = $1::text",
};
/** Of several processes that run this at once, one finds the catalog still waiting. The others change nothing. */
const GO_LIVE: Statement = {
  name: "make-scheduled-catalog-live",
  text: `WITH live AS (UPDATE installation SET catalog_version = catalog_version + 1, scheduled_id = NULL,
      scheduled_for = NULL WHERE scheduled_id = $1::text RETURNING catalog_version)
    INSERT INTO catalog_versions (version, source, published_at, published_by, note)
    SELECT catalog_version, source, effective_at, scheduled_by, note FROM live, scheduled_catalogs WHERE id = $1::text
    RETURNING version::text`,
};

const SET_COMING: Statement = {
  name: "set-coming-catalog",
  text: "UPDATE installation SET coming_source = nullif($1::text, ''), coming_until = now() + interval '1 minute'",
};
const READ_COMING: Statement = {
  name: "read-coming-catalog",
  text: "SELECT coming_source FROM installation WHERE coming_until > now()",
};

/** A smaller catalog compiles too quickly to be worth a wait. */
const LARGE_CHARACTERS = 64 * 1024;
/** Each worker looks for a coming catalog once a second, and a process that serves calls compiles it more slowly. */
const HEAD_START = { ms: 1100, timesOwn: 1.5, mostMs: 20_000 };

/** The caches count the characters of each source. A compiled catalog takes about 40 bytes for each. */
const CACHED_CHARACTERS = { whole: 2 * 1024 * 1024, plans: 32 * 1024 * 1024 };

/** Published catalogs, compiled in turns with other work. Inside a transaction, pass its `sqlIn(tx)`. */
export class CatalogStore {
  private readonly versions = new LRUCache<number, Promise<Catalog>>({ maxSize: CACHED_CHARACTERS.whole });
  private readonly plans = new LRUCache<number, Promise<Catalog["plans"]>>({ maxSize: CACHED_CHARACTERS.plans });
  private lastCheck: { source: string; result: Promise<CatalogCheck>; tookMs: number } | null = null;
  private latest: Catalog | null = null;
  private lastScheduled: { id: string; catalog: Promise<Catalog> } | null = null;

  constructor(
    private readonly sql: Sql,
    private readonly clock: Clock,
  ) {}

  /** The live catalog as this process last saw it. Safe for pricing, since the ledger's commit checks the version. */
  get current(): Catalog {
    if (!this.latest) throw new Error("No catalog has been published");
    return this.latest;
  }

  /** Whether a scheduled catalog has fallen due, so that nothing may be decided before the database is asked. */
  get isOver(): boolean {
    const next = this.latest?.next;
    return next !== undefined && next.at <= this.clock.now();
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
    if (version === this.latest?.version) return this.latest;
    return this.cached(this.versions, version, sql, (source) => this.compile(source, version));
  }

  /** Only a version's plans, which are all that an account on that version needs of it. */
  async plansAt(version: number, sql: Sql = this.sql): Promise<Pick<Catalog, "plans">> {
    if (version === this.latest?.version) return this.latest;
    return { plans: await this.cached(this.plans, version, sql, (source) => inTurns(loadingPlans(source))) };
  }

  /** Judges a catalog for publishing. The last result is kept, so that calls do not wait for it to be compiled again. */
  check(source: string): Promise<CatalogCheck> {
    if (this.lastCheck?.source === source) return this.lastCheck.result;
    const began = elapsedMs();
    const result = inTurns(checkingCatalog(source)).finally(() => {
      if (this.lastCheck?.result === result) this.lastCheck.tookMs = elapsedMs() - began;
    });
    this.lastCheck = { source, result, tookMs: 0 };
    return result;
  }

  /**
   * Judges a catalog that is about to be published or scheduled. The other processes are given time to compile a large
   * one, since their calls would wait for that afterwards. No price depends on whether they do.
   */
  async prepare(source: string): Promise<CatalogCheck> {
    if (source.length < LARGE_CHARACTERS || source === this.latest?.source || source.includes("\0"))
      return this.check(source);
    await this.sql(SET_COMING, [source]);
    const toldAt = elapsedMs();
    const check = await this.check(source);
    const headStartMs = Math.min(
      HEAD_START.ms + HEAD_START.timesOwn * (this.lastCheck?.tookMs ?? 0),
      HEAD_START.mostMs,
    );
    if (check.catalog) await sleep(Math.max(0, toldAt + headStartMs - elapsedMs()));
    await this.sql(SET_COMING, [""]);
    return check;
  }

  /** Compiles the catalog that another process is preparing, if there is one. */
  async readAhead(sql: Sql = this.sql): Promise<void> {
    const source = await sql(READ_COMING, []);
    if (source !== null) await this.check(source);
  }

  /** Takes in what the database said. Whoever first sees that a scheduled catalog is due makes it live, with no job. */
  async follow(installation: Installation | null, sql: Sql): Promise<void> {
    if (!installation) throw new Error("The installation row is missing");
    const { catalogVersion, scheduled } = installation;
    this.clock.follow(installation.testClock, installation.clockEpoch);
    if (scheduled && scheduled.at <= this.clock.now() && !this.clock.problem) {
      await sql(GO_LIVE, [scheduled.id]);
      return this.catchUp(sql);
    }
    if (!this.isNews(installation)) return;
    const catalog = await this.at(catalogVersion, sql);
    const next = scheduled ? await this.loadNext(scheduled, catalogVersion + 1, sql) : undefined;
    if (!this.isNews(installation)) return;
    this.latest = next || catalog.next ? { ...catalog, next } : catalog;
    // Accounts stay on these plans when the next version comes, and their calls should not wait for them to be loaded.
    this.plans.set(catalogVersion, Promise.resolve(catalog.plans), { size: catalog.source.length });
  }

  /** Answers can arrive out of order, so one may be older than what this process knows. */
  private isNews({ catalogVersion, clockEpoch, scheduled }: Installation): boolean {
    const known = this.latest?.version ?? 0;
    if (catalogVersion !== known) return catalogVersion > known;
    return clockEpoch >= this.clock.storedEpoch && scheduled?.id !== this.latest?.next?.id;
  }

  private async loadNext({ id, at }: Omit<NextCatalog, "catalog">, version: number, sql: Sql): Promise<NextCatalog> {
    const source = await sql(READ_SCHEDULED, [id]);
    if (source === null) throw notFound("scheduled catalog");
    if (this.lastScheduled?.id !== id) this.lastScheduled = { id, catalog: this.compile(source, version) };
    return { id, at, catalog: await this.lastScheduled.catalog };
  }

  /** A text that has just been judged, or has been waiting, is not compiled again while calls wait for it. */
  private async compile(source: string, version: number): Promise<Catalog> {
    const waiting = this.latest?.next?.catalog;
    if (waiting?.source === source) return { ...waiting, version };
    const checked = this.lastCheck?.source === source && (await this.lastCheck.result).catalog;
    return checked ? { ...checked, version } : inTurns(loadingCatalog(source, version));
  }

  private async cached<T>(
    cache: LRUCache<number, Promise<T>>,
    version: number,
    sql: Sql,
    compile: (source: string) => Promise<T>,
  ): Promise<T> {
    const known = cache.get(version);
    if (known) return known;
    const source = await sql(READ_SOURCE, [String(version)]);
    if (source === null) throw notFound("catalog version");
    const compiling = cache.get(version) ?? compile(source);
    // Two versions are kept whatever their size, or calls that began under them would compile them again and again.
    cache.set(version, compiling, { size: Math.min(source.length, cache.maxSize / 2) });
    return compiling;
  }
}
