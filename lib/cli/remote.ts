import { randomUUID } from "node:crypto";
import { Agent, RetryAgent, request } from "undici";
import type { Environment } from "@/lib/kit/environment";
import { type ErrorCode, FareboxError, messageOf } from "@/lib/kit/errors";
import { parseObject } from "@/sdk/src/transport";
import { EXIT, Failure } from "./failure";
import { readSome, serverUrl } from "./settings";

// The ledger check of a large database answers late, so only a connection that is lost ends the wait.
const dispatcher = new RetryAgent(new Agent({ headersTimeout: 0 }), {
  // Every call has an idempotency key, so a POST can be sent again too.
  methods: ["GET", "POST", "PUT"],
  statusCodes: [500, 502, 503, 504],
  maxRetries: 2,
  maxTimeout: 1000,
  throwOnError: false,
});

type Method = "GET" | "POST" | "PUT" | "DELETE";

/** The seller API of a running Farebox, at FAREBOX_URL with FAREBOX_SERVICE_KEY. */
export class Remote {
  readonly url: string;
  private readonly key: string;

  constructor(environment: Environment) {
    const { FAREBOX_SERVICE_KEY: key } = readSome(environment, "FAREBOX_SERVICE_KEY");
    if (!key) {
      const message = "FAREBOX_SERVICE_KEY must be set, to the server's own or to a key from its admin console.";
      throw new Failure(message, EXIT.unreachable);
    }
    this.url = serverUrl(environment);
    this.key = key;
  }

  /** Text is sent as YAML, and anything else as JSON. Throws a FareboxError where the request is refused. */
  async call<Answer>(
    method: Method,
    path: string,
    body?: unknown,
    idempotencyKey: string = randomUUID(),
  ): Promise<Answer> {
    const isText = typeof body === "string";
    const headers = {
      authorization: `Bearer ${this.key}`,
      "content-type": isText ? "application/yaml" : "application/json",
      "idempotency-key": idempotencyKey,
    };
    const options = { method, headers, body: isText ? body : JSON.stringify(body), dispatcher };
    const { status, text } = await request(`${this.url}/api/v1${path}`, options)
      .then(async (answer) => ({ status: answer.statusCode, text: await answer.body.text() }))
      .catch((error: unknown) => {
        throw new Unanswered(
          `Farebox does not answer at ${this.url} (${messageOf(error)}). Start it, or set FAREBOX_URL.`,
        );
      });
    if (status === 204) return undefined as Answer;
    const json = parseObject(text);
    if (json && status < 300) return json as Answer;
    const { error, message, ...details } = json ?? {};
    // The gateway's port takes the service key for a customer's, and knows none of these routes.
    const isGateway = error === "invalid_api_key" || error === "unknown_route";
    if (typeof error !== "string" || typeof message !== "string" || isGateway) {
      throw new Unanswered(`${this.url} answered ${status}, and not as Farebox's seller API does. Check FAREBOX_URL.`);
    }
    if (status >= 500) throw new Unanswered(`Farebox at ${this.url} answered ${status}: ${message}`);
    if (error === "invalid_service_key") {
      throw new Failure(`Farebox at ${this.url} does not know this FAREBOX_SERVICE_KEY.`, EXIT.unreachable);
    }
    // The key is at fault and not the row or file that was sent, so the command stops here.
    if (error === "scope_missing") throw new Failure(`FAREBOX_SERVICE_KEY is not enough. ${message}`, EXIT.unreachable);
    throw new FareboxError(error as ErrorCode, message, details);
  }
}

/** No Farebox answered, or one answered with an error of its own, at every try. */
export class Unanswered extends Failure {
  constructor(message: string) {
    super(message, EXIT.unreachable);
  }
}
