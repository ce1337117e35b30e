import { z } from "zod";
import { EXHAUSTED_ERROR } from "@/lib/http";
import { ERROR_STATUS, type ErrorCode } from "@/lib/kit/errors";
import { credits, timestamp } from "../fields";
import type { Route } from "../route";
import { type Api, MAX_IDEMPOTENCY_KEY_CHARACTERS, takesIdempotencyKey } from "../serve-route";
import { ERROR_MEANINGS } from "./error-meanings";
import type { Content, JsonSchema, OpenApi, OperationObject, Parameter } from "./types";

const fits = z
  .record(z.string(), z.number())
  .optional()
  .describe("An input, and the largest value that would be let in.");

export const errorBody = z
  .looseObject({
    error: z.enum(Object.keys(ERROR_STATUS)),
    message: z.string().describe("What is wrong and what to do."),
    parameter: z.string().optional().describe("The field, input or header at fault."),
    scope: z.string().optional().describe("The scope that the service key lacks."),
    limit: z.number().optional().describe("The size, cap or rate that was passed."),
    window: z.enum(["second", "minute", "hour", "day"]).optional(),
    required: z.number().optional().describe("The most that the call could cost."),
    fits,
    remaining: z.number().nullable().optional(),
    resets_at: timestamp.nullable().optional(),
    reason: z.string().nullable().optional().describe("Why auto top-up did not cover the call."),
    mistakes: z
      .array(z.object({ line: z.int(), column: z.int(), path: z.string(), message: z.string() }))
      .optional()
      .describe("Every mistake in a catalog."),
  })
  .meta({ id: "ErrorBody" });

export const exhaustedBody = z
  .object({
    error: z.literal(EXHAUSTED_ERROR),
    limit: credits,
    used: credits,
    resets_at: timestamp.nullable(),
    required: credits.optional().describe("Only while some credits remain."),
    fits,
  })
  .meta({ id: "Exhausted", description: "Takes the place of `insufficient_credits` where the catalog says so." });

const IDEMPOTENCY_KEY: Parameter = {
  name: "Idempotency-Key",
  in: "header",
  required: false,
  description: "For 24 hours or more, the same key, path and body get the first successful answer again.",
  schema: { type: "string", minLength: 1, maxLength: MAX_IDEMPOTENCY_KEY_CHARACTERS },
};

/** Every code that a route can answer with. */
export function errorCodesOf<Caller>(api: Api<Caller>, route: Route<Caller>): ErrorCode[] {
  const codes = new Set<ErrorCode>([api.keyError, ...(api.errors ?? []), ...(route.errors ?? [])]);
  if (route.path.includes("{id}")) codes.add("not_found");
  if (route.query || route.body || takesIdempotencyKey(route)) codes.add("invalid_request");
  if (route.body || route.upload) codes.add("too_large");
  if (takesIdempotencyKey(route)) codes.add("idempotency_conflict");
  return [...codes.add("unavailable")];
}

/** The OpenAPI 3.1 document, made from the schemas that check the requests. */
export function describeApis(apis: readonly Api<unknown>[], about: { url: string; version: string }): OpenApi {
  const schemas: Record<string, JsonSchema> = {};
  const paths: OpenApi["paths"] = {};
  const tags = new Map<string, string>();
  for (const api of apis) {
    for (const route of api.routes) {
      const path = api.prefix + route.path;
      paths[path] = { ...paths[path], [route.method.toLowerCase()]: describeRoute(api, route, schemas) };
      tags.set(route.tag, api.audience);
    }
  }
  return {
    openapi: "3.1.0",
    info: {
      title: "Farebox",
      version: about.version,
      description:
        "Credit billing for an API. Amounts are exact decimal credits, and times are ISO 8601 in UTC. " +
        "Lists come newest first: pass `next_cursor` as `cursor` for the next page.",
      license: { name: "MIT", identifier: "MIT" },
    },
    servers: [{ url: about.url }],
    tags: [...tags].map(([name, description]) => ({ name, description })),
    paths,
    components: {
      schemas,
      securitySchemes: {
        serviceKey: { type: "http", scheme: "bearer", description: "A service key of the seller's." },
        apiKey: { type: "apiKey", in: "header", name: "X-API-Key", description: "A customer's API key." },
        apiKeyAsBearer: { type: "http", scheme: "bearer", description: "A customer's API key, or a usage token." },
      },
    },
  };
}

function describeRoute(api: Api<unknown>, route: Route<unknown>, named: Record<string, JsonSchema>): OperationObject {
  const json = (schema: z.ZodType): Content => ({ "application/json": { schema: toJsonSchema(schema, named) } });
  const query = route.query ? toJsonSchema(route.query, named) : {};
  const parameters = Object.entries(query.properties ?? {}).map(
    ([name, { description, ...schema }]): Parameter => ({
      name,
      in: "query",
      required: query.required?.includes(name) ?? false,
      description,
      schema,
    }),
  );
  if (route.path.includes("{id}")) {
    const description = route.path.startsWith("/accounts/") ? "The account's id, or `external:YOUR_ID`." : undefined;
    parameters.unshift({ name: "id", in: "path", required: true, description, schema: { type: "string" } });
  }
  if (takesIdempotencyKey(route)) parameters.push(IDEMPOTENCY_KEY);

  const responses: OperationObject["responses"] = {
    [route.status]:
      route.status === 204 ? { description: "Done." } : { description: "Done.", content: json(route.answer) },
  };
  const { also } = route;
  if (also) responses[also.status] = { description: `With \`${also.parameter}\`.`, content: json(also.answer) };
  const codes = errorCodesOf(api, route);
  for (const status of new Set(codes.map((code) => ERROR_STATUS[code]))) {
    const lines = codes.flatMap((code) =>
      ERROR_STATUS[code] === status ? `\`${code}\`: ${ERROR_MEANINGS[code]}` : [],
    );
    const exhausts = status === 429 && codes.includes("insufficient_credits");
    responses[status] = {
      description: lines.join("\n\n"),
      content: json(exhausts ? z.union([errorBody, exhaustedBody]) : errorBody),
    };
  }
  const upload = route.upload?.map((type) => [type, { schema: { type: type.endsWith("json") ? "object" : "string" } }]);
  const scope =
    typeof route.scope === "string" ? { among: [route.scope], words: `the scope \`${route.scope}\`` } : route.scope;
  return {
    operationId: route.name,
    tags: [route.tag],
    summary: route.summary,
    description:
      [route.description, scope && `This route needs ${scope.words}.`].filter(Boolean).join(" ") || undefined,
    security:
      api.keyError === "invalid_service_key"
        ? [{ serviceKey: [...(scope?.among ?? [])] }]
        : [{ apiKey: [] }, { apiKeyAsBearer: [] }],
    "x-scope": typeof route.scope === "object" ? route.scope.among : route.scope,
    parameters,
    requestBody: route.body
      ? {
          required: !route.path.includes("{id}") || !route.body.safeParse({}).success,
          content: json(route.describedBody ?? route.body),
        }
      : upload && { required: true, content: Object.fromEntries(upload) },
    responses,
  };
}

/** Schemas that have an `id` go into `named`, and are referred to. */
function toJsonSchema(schema: z.ZodType, named: Record<string, JsonSchema>): JsonSchema {
  // Wrapped, so that the schema's own id is treated like any other.
  const made = z.toJSONSchema(z.object({ schema }), { io: "input", unrepresentable: "any" });
  const { properties, $defs = {} } = JSON.parse(
    JSON.stringify(made).replaceAll("#/$defs/", "#/components/schemas/"),
    (name, value) => (name === "pattern" && typeof value === "string" && value.length > 100 ? undefined : value),
  ) as { properties: { schema: JsonSchema }; $defs?: Record<string, JsonSchema & { id?: string }> };
  for (const [name, { id: _id, ...definition }] of Object.entries($defs)) named[name] = definition;
  return properties.schema;
}
