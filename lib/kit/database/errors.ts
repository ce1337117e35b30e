import { FareboxError, unavailable } from "../errors";

const LOST_CODES =
  /^(08...|57P0.|53300|58030|25P03|P10(01|02|08|17)|P2024|P2028|P2037|E(CONN|PIPE|TIMEDOUT|NOTFOUND|AI_|HOST|NET).*)$/;
const LOST_MESSAGES =
  /Connection terminated|not queryable|timeout exceeded when trying to connect|Query read timeout|the database system is|terminating connection|Cannot use a pool after/i;

const WRITE_REFUSALS: Record<string, string> = {
  "25006": "Farebox's database is read-only, so nothing can be charged. Try again shortly.",
  "53100": "The disk of Farebox's database is full, so nothing can be charged. Try again shortly.",
};
const LOCK_TIMEOUT = "55P03";
/** A statement's or a lock's deadline, or a server that is out of memory. */
const PASSING_STATES = /^(57014|55P03|53...)$/;

function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** PostgreSQL's own code for an error. Prisma keeps it inside an error of its own. */
function sqlStateOf(error: unknown): string {
  if (!(error instanceof Error)) return "";
  if ("severity" in error) return codeOf(error);
  return /"originalCode":"(\w{5})"/.exec(adapterCauseOf(error))?.[1] ?? "";
}

function adapterCauseOf(error: Error): string {
  return JSON.stringify(("meta" in error ? error.meta : error.cause) ?? null);
}

/** Whether the database could not be reached, as against refusing a statement. Covers `pg` and Prisma. */
export function isDatabaseDown(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (LOST_CODES.test(codeOf(error)) || LOST_MESSAGES.test(error.message)) return true;
  // The server ends the session with these, perhaps after the commit has reached the disk.
  if ("severity" in error && (error.severity === "FATAL" || error.severity === "PANIC")) return true;
  return /DatabaseNotReachable|ConnectionClosed|SocketTimeout|"(08...|57P0.|25P03)"/.test(adapterCauseOf(error));
}

/** Whether the server answered with an error, so that the statement is known to have had no effect. */
export function wasRejected(error: unknown): boolean {
  return error instanceof Error && "severity" in error && !isDatabaseDown(error);
}

/** Words for an error which shows that the database takes no writes at all, or null. */
export function whyWritesFail(error: unknown): string | null {
  return WRITE_REFUSALS[sqlStateOf(error)] ?? null;
}

export function isLockTimeout(error: unknown): boolean {
  return sqlStateOf(error) === LOCK_TIMEOUT;
}

/** The 503 for an error that comes from the database's condition and not from the statement, or null. */
export function asUnavailable(error: unknown): FareboxError | null {
  if (isDatabaseDown(error)) return unavailable(error);
  const tooSlow = PASSING_STATES.test(sqlStateOf(error)) && "Farebox's database is too busy. Try again shortly.";
  const message = whyWritesFail(error) ?? tooSlow;
  return message ? new FareboxError("unavailable", message, {}, { cause: error }) : null;
}

export function isUniqueViolation(error: unknown): boolean {
  return codeOf(error) === "23505" || codeOf(error) === "P2002";
}
