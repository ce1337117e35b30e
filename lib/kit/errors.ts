/** Every code that an HTTP answer can carry, with its status. */
export const ERROR_STATUS = {
  invalid_api_key: 401,
  invalid_service_key: 401,
  unknown_route: 404,
  not_found: 404,
  too_large: 413,
  account_suspended: 403,
  plan_has_no_api_access: 403,
  operation_not_in_plan: 403,
  key_not_allowed: 403,
  forbidden: 403,
  scope_missing: 403,
  invalid_request: 400,
  invalid_catalog: 400,
  input_cap_exceeded: 403,
  rate_limited: 429,
  too_many_in_flight: 429,
  over_max_credits: 402,
  key_budget_exceeded: 402,
  insufficient_credits: 402,
  payment_failed: 402,
  idempotency_conflict: 409,
  hold_ended: 409,
  conflict: 409,
  limit_reached: 409,
  upstream_error: 502,
  upstream_timeout: 504,
  loop_detected: 508,
  unavailable: 503,
  internal_error: 500,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** A refusal that users may see. Its message says what is wrong and what to do; `details` are snake_case JSON. */
export class FareboxError extends Error {
  override readonly name = "FareboxError";
  /** The id under which a refused call was recorded, which its answer must carry. */
  requestId?: string;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Goes by name, since `instanceof` fails between Next's copy of this file and the server's. */
export function isFareboxError(error: unknown, code?: ErrorCode): error is FareboxError {
  if (!(error instanceof Error) || error.name !== "FareboxError") return false;
  return code === undefined || (error as FareboxError).code === code;
}

export function invalidRequest(parameter: string, message: string): FareboxError {
  return new FareboxError("invalid_request", message, { parameter });
}

/** Several mistakes in one form, by field. The page shows each at its field, and one under `""` below the form. */
export function invalidFields(errors: ReadonlyMap<string, string>): FareboxError {
  const [[parameter, message] = ["", ""]] = errors;
  return new FareboxError("invalid_request", message, { parameter, fields: Object.fromEntries(errors) });
}

export function notFound(what: string, parameter?: string): FareboxError {
  return new FareboxError("not_found", `There is no such ${what}. Check its id.`, parameter ? { parameter } : {});
}

export function badCursor(): FareboxError {
  return invalidRequest("cursor", "cursor must be the next_cursor of an earlier page.");
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}

export function unavailable(cause?: unknown): FareboxError {
  return new FareboxError("unavailable", "Farebox cannot reach its database. Try again shortly.", {}, { cause });
}

export function overloaded(): FareboxError {
  return new FareboxError("unavailable", "Farebox is overloaded. Try again shortly.");
}

/** Something that the operator must put right. It is printed without a stack. */
export class StartError extends Error {
  override readonly name = "StartError";
}

/** Thrown by a job that would fail the same way again. The job waits for an admin. */
export class FinalFailure extends Error {
  override readonly name = "FinalFailure";
}

export function isFinalFailure(error: unknown): boolean {
  return error instanceof Error && error.name === "FinalFailure";
}

/** Runs `work`, and has any refusal name `parameter`, for a part of a request that another workflow checks. */
export function inField<T>(parameter: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => {
    throw isFareboxError(error) ? new FareboxError(error.code, error.message, { ...error.details, parameter }) : error;
  });
}
