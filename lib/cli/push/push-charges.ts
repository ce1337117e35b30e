import { setTimeout as sleep } from "node:timers/promises";
import type { ChargeResult } from "@/lib/api/seller/batch";
import type { CatalogAnswer } from "@/lib/api/seller/catalog";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import { ERROR_STATUS, isFareboxError } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { SECOND_MS } from "@/lib/kit/time";
import { Failure } from "../failure";
import { readFile } from "../files";
import { describeProblem, type Problem } from "../import/bad-cell";
import { readText } from "../import/read-sheet";
import { type Remote, Unanswered } from "../remote";
import type { ChargeFile, ChargeRow, PushOptions } from "./charge-rows";
import { readCsv } from "./read-csv";
import { looksLikeJson, readNdjson } from "./read-ndjson";

const ROWS_AT_ONCE = 500;
const TRIES = 3;

/** Sends a file's charges as work that is already done, a batch at a time so that they are charged in the file's order. */
export async function pushCharges(remote: Remote, path: string, options: PushOptions): Promise<void> {
  const file = await readCharges(remote, path, options);
  for (const notice of file.notices) console.error(notice);
  const push = new Push(remote, file.count);
  try {
    let batch: ChargeRow[] = [];
    for (const row of file.rows) {
      if (!("item" in row)) push.refuse(row);
      else if (batch.push(row) === ROWS_AT_ONCE) {
        await push.send(batch);
        batch = [];
      }
    }
    await push.send(batch);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const advice = "Run the same command again for the rest. No row is charged twice.";
    throw new Failure(`${error.message}\nStopped: ${push.summary()} ${advice}`, error.exitCode);
  }
  console.log(`Pushed: ${push.summary()}`);
  if (push.counts.refused > 0)
    throw new Failure("Correct the rows above, and push the file again. No row is charged twice.");
}

async function readCharges(remote: Remote, path: string, options: PushOptions): Promise<ChargeFile> {
  const text = readText(readFile(path), options.encoding);
  if (looksLikeJson(text)) return readNdjson(text, options);
  const { source, version } = await remote.call<CatalogAnswer>("GET", "/catalog");
  return readCsv(text, loadCatalog(source, version), options);
}

/** Sends rows, names each one that is refused, and shows progress. */
class Push {
  readonly counts = { charged: 0, earlier: 0, refused: 0 };
  private unpaid = 0;
  /** Held until their batch is answered, so that they are printed in the file's order. */
  private readonly problems: Problem[] = [];
  private shownTenths = 0;

  constructor(
    private readonly remote: Remote,
    private readonly total: number,
  ) {}

  refuse(problem: Problem): void {
    this.counts.refused += 1;
    this.problems.push(problem);
  }

  async send(rows: readonly ChargeRow[]): Promise<void> {
    try {
      for (let tries = 1, rest = rows; rest.length > 0; tries++) {
        const results = await this.post(rest);
        const failure = results.find(({ status }) => status >= 500);
        rest = rest.filter((row, place) => !this.settle(row, results[place] as ChargeResult));
        if (!failure || !("message" in failure)) continue;
        if (tries === TRIES) throw new Unanswered(`Row ${rest[0]?.row} got ${failure.status}: ${failure.message}`);
        await sleep(tries * SECOND_MS);
      }
    } finally {
      this.report();
    }
  }

  summary(): string {
    const { charged, earlier, refused } = this.counts;
    const owed = this.unpaid > 0 ? ` ${formatCount(this.unpaid, "charge")} did not fit the balance or a budget.` : "";
    return `${charged} charged, ${earlier} charged before, ${refused} refused, of ${formatCount(this.total, "row")}.${owed}`;
  }

  /** A batch that is refused whole, such as for its size, is halved until the row at fault stands alone. */
  private async post(rows: readonly ChargeRow[]): Promise<ChargeResult[]> {
    const body = { after_the_fact: true, charges: rows.map(({ item }) => item) };
    try {
      return (await this.remote.call<{ results: ChargeResult[] }>("POST", "/charges/batch", body)).results;
    } catch (error) {
      if (!isFareboxError(error, "too_large") && !isFareboxError(error, "invalid_request")) throw error;
      if (rows.length === 1) return [{ status: ERROR_STATUS[error.code], error: error.code, message: error.message }];
      const half = rows.length >> 1;
      return [...(await this.post(rows.slice(0, half))), ...(await this.post(rows.slice(half)))];
    }
  }

  /** Counts a result, unless it is one after which the row must be sent again. */
  private settle({ row }: ChargeRow, result: ChargeResult): boolean {
    if (result.status >= 500) return false;
    if ("error" in result) this.refuse({ row, message: "message" in result ? result.message : result.error });
    else if (result.replayed) this.counts.earlier += 1;
    else {
      this.counts.charged += 1;
      if (result.unpaid) this.unpaid += 1;
    }
    return true;
  }

  private report(): void {
    const { isTTY } = process.stderr;
    if (isTTY) process.stderr.write("\r\x1b[K");
    for (const problem of this.problems.splice(0).sort((a, b) => a.row - b.row))
      console.error(describeProblem(problem));
    const done = this.counts.charged + this.counts.earlier + this.counts.refused;
    const [line, tenths] = [`Sent ${done} of ${this.total}`, Math.floor((10 * done) / this.total)];
    if (isTTY && done < this.total) process.stderr.write(line);
    else if (tenths > this.shownTenths) console.error(line);
    this.shownTenths = tenths;
  }
}
