import type { IncomingMessage, ServerResponse } from "node:http";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { errorReply } from "@/lib/http/error-reply";
import { sendReply } from "@/lib/http/reply";
import { findOldTransaction } from "@/lib/kit/database/old-transaction";
import { FareboxError } from "@/lib/kit/errors";
import { secretsMatch } from "@/lib/kit/ids";
import { queryBriefly } from "@/lib/kit/sql";
import { SECOND_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";

const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 15, 60];
const DATABASE_PATIENCE_MS = 3000;

const LEDGER_COUNTERS = {
  commits: "Shared commits written.",
  commands: "Commands answered by shared commits.",
  conflicts: "Times that an account was decided again because another writer got there first.",
  doubts: "Commands whose commit got no reply.",
  overloads: "Commands turned away because the queue, or their account's share of it, was full.",
  timeouts: "Commands turned away because they had waited too long.",
} as const;

const STORED_GAUGES = {
  jobs_due: "Jobs that are due or running.",
  jobs_failed: "Jobs that gave up and wait for an admin.",
  oldest_due_job_seconds: "How long the oldest due job has waited.",
  ledger_check_problems: "Problems that the latest ledger check found.",
  ledger_check_age_seconds: "Time since the latest ledger check.",
  old_transaction_seconds: "The age of a transaction that has stayed open in the database, or 0.",
  old_transaction_pid: "The PostgreSQL process of that transaction, or 0.",
} as const;

// A job that is due at once has 1970 for its `run_at`.
const READ_STORED = `SELECT jobs.*, jsonb_array_length(problems) AS ledger_check_problems,
    extract(epoch FROM $1 - at) AS ledger_check_age_seconds
  FROM (SELECT count(*) FILTER (WHERE failed_at IS NULL) AS jobs_due, count(failed_at) AS jobs_failed,
      greatest(extract(epoch FROM $1 - min(greatest(run_at, created_at)) FILTER (WHERE failed_at IS NULL)), 0)
        AS oldest_due_job_seconds
    FROM jobs WHERE failed_at IS NOT NULL OR run_at <= $1::timestamptz) jobs
  LEFT JOIN (SELECT at, problems FROM ledger_checks ORDER BY id DESC LIMIT 1) latest ON true`;

/** One process's Prometheus metrics. No label names an account or a path, so their number is fixed. */
export class Metrics {
  private readonly registry = new Registry();
  readonly contentType = this.registry.contentType;
  private readonly requests = new Counter({
    name: "farebox_requests_total",
    help: "Requests answered. Status 499 means that the connection ended first.",
    labelNames: ["area", "status"],
    registers: [this.registry],
  });
  private readonly seconds = new Histogram({
    name: "farebox_request_seconds",
    help: "Time to the answer's last byte. On the gateway it includes the upstream's time.",
    labelNames: ["area"],
    buckets: SECONDS_BUCKETS,
    registers: [this.registry],
  });

  constructor(private readonly runtime: Runtime) {
    collectDefaultMetrics({ register: this.registry });
  }

  countRequest(area: string, status: number, ms: number): void {
    this.requests.inc({ area, status });
    this.seconds.observe({ area }, ms / SECOND_MS);
  }

  /** It answers without the database too, since that is when it is most wanted. */
  async render(): Promise<string> {
    const stored = await this.readStored();
    const { stats } = this.runtime.ledger;
    const present = new Registry();
    const gauge = (name: string, help: string, value: number): void =>
      new Gauge({ name: `farebox_${name}`, help, registers: [present] }).set(value);
    gauge("database_up", "1 if the database answered this scrape.", stored ? 1 : 0);
    gauge(
      "database_writable",
      "1 if the database answered, and takes writes.",
      stored && !this.runtime.db.writes.problem ? 1 : 0,
    );
    gauge("ledger_queued_commands", "Commands waiting for a commit.", stats.queued);
    gauge("ledger_cached_accounts", "Accounts held in memory.", stats.cached);
    for (const [name, help] of Object.entries(STORED_GAUGES)) {
      if (stored && stored[name] !== null) gauge(name, help, Number(stored[name]));
    }
    for (const [name, help] of Object.entries(LEDGER_COUNTERS)) {
      const total = stats[name as keyof typeof LEDGER_COUNTERS];
      new Counter({ name: `farebox_ledger_${name}_total`, help, registers: [present] }).inc(total);
    }
    return Registry.merge([this.registry, present]).metrics();
  }

  private readStored(): Promise<Record<string, unknown> | null> {
    const { db, clock } = this.runtime;
    return new Promise((resolve) => {
      setTimeout(resolve, DATABASE_PATIENCE_MS, null).unref();
      Promise.all([queryBriefly(db.pool, READ_STORED, [clock.date()]), findOldTransaction(db.pool)]).then(
        ([{ rows }, old]) =>
          resolve({ ...rows[0], old_transaction_seconds: old ? old.seconds : 0, old_transaction_pid: old?.pid ?? 0 }),
        () => resolve(null),
      );
    });
  }
}

/** Null without FAREBOX_METRICS_KEY: nobody could read them, so nothing is counted. */
export function metricsOf(runtime: Runtime): Metrics | null {
  return runtime.settings.metricsKey ? runtime.shared("metrics", () => new Metrics(runtime)) : null;
}

/** `GET /api/metrics`. It has a key of its own, so that a monitoring system holds nothing that can move credits. */
export async function serveMetrics(
  runtime: Runtime,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    const [metrics, key] = [metricsOf(runtime), runtime.settings.metricsKey];
    if (!metrics || !key)
      throw new FareboxError("not_found", "Metrics are off. Set FAREBOX_METRICS_KEY to turn them on.");
    if (!secretsMatch(request.headers.authorization?.replace(/^Bearer +/i, "") ?? "", key)) {
      throw new FareboxError("invalid_service_key", "Send FAREBOX_METRICS_KEY as `Authorization: Bearer KEY`.");
    }
    const text = await metrics.render();
    response.writeHead(200, { "content-type": metrics.contentType, "cache-control": "no-store" }).end(text);
  } catch (error) {
    sendReply(response, errorReply(runtime, error));
  }
}
