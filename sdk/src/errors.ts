/** A refusal from Farebox, or with the code `unreachable`, the lack of any answer. */
export class FareboxError extends Error {
  override readonly name = "FareboxError";

  constructor(
    /** Such as `insufficient_credits`. */
    readonly code: string,
    message: string,
    /** 0 where no answer came. */
    readonly status = 0,
    /** The rest of the refusal's JSON, such as `required` and `remaining`. */
    readonly details: Readonly<Record<string, unknown>> = {},
    /** The refusal's `X-Credits-*`, `RateLimit*` and `Retry-After` headers, to pass on to your caller. */
    readonly headers: Readonly<Record<string, string>> = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** The key that the request was sent with. If its outcome is unknown, sending it again with this key is safe. */
  idempotencyKey: string | undefined;

  /** Whether Farebox, or its database, could not be reached. */
  get unreachable(): boolean {
    return this.status === 0 || this.status === 502 || this.status === 503 || this.status === 504;
  }
}
