import type pg from "pg";
import { FareboxError } from "./errors";
import { epochMs, queryBriefly } from "./sql";
import { elapsedMs, type Instant, isoTime, MINUTE_MS, wallTime } from "./time";

const MAX_MINUTES_AHEAD = 5;

/** Farebox's time: the machine's, unless the test clock is enabled and set. */
export class Clock {
  private standsAt: Instant | null = null;
  /** The database's time less `elapsedMs()`, which does not jump when the machine's clock is set. */
  private databaseOffsetMs = Number.POSITIVE_INFINITY;
  /** How often the test clock had been set, or a catalog scheduled or called off, when this process last looked. */
  storedEpoch = 0;

  constructor(
    private readonly testClockEnabled: boolean,
    private readonly source: () => Instant = wallTime,
  ) {}

  now(): Instant {
    return this.standsAt ?? this.source();
  }

  date(): Date {
    return new Date(this.now());
  }

  /** Within one epoch an account's time never runs backwards. */
  get epoch(): number {
    return this.testClockEnabled ? this.storedEpoch : 0;
  }

  /**
   * Why nothing may be written now, or null. An account's time never runs backwards, so one commit under a clock that
   * is far ahead would reset its usage and expire its grants for good.
   */
  get problem(): string | null {
    const [machine, database] = [wallTime(), elapsedMs() + this.databaseOffsetMs];
    if (this.standsAt !== null || machine - database <= MAX_MINUTES_AHEAD * MINUTE_MS) return null;
    const times = `It says ${isoTime(machine)}, and the database's says ${isoTime(Math.round(database))}`;
    return `This server's clock is over ${MAX_MINUTES_AHEAD} minutes ahead of its database's. ${times}. It serves again once both are right.`;
  }

  /** Throws `unavailable` while there is a `problem`. It asks the database nothing. */
  check(): void {
    const { problem } = this;
    if (problem) throw new FareboxError("unavailable", problem);
  }

  async compareWithDatabase(pool: pg.Pool): Promise<void> {
    const { rows } = await queryBriefly<{ now: string }>(pool, `SELECT ${epochMs("clock_timestamp()")} AS now`);
    this.databaseOffsetMs = Number(rows[0]?.now) - elapsedMs();
  }

  follow(testClock: Instant | null, storedEpoch: number): void {
    if (storedEpoch < this.storedEpoch) return;
    this.storedEpoch = storedEpoch;
    this.standsAt = this.testClockEnabled ? testClock : null;
  }
}
