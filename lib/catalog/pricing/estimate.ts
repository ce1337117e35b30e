import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { checkInputs } from "../request/check-inputs";
import { matchRoute } from "../request/match-route";
import { readChoice, readInputs } from "../request/read-inputs";
import type { Catalog, Inputs, Operation, Quote } from "../types";
import { quoted, suggestName } from "../words";
import { onPlan } from "./by-plan";
import { quote } from "./price";

export interface EstimatedRequest {
  method: string;
  /** With its query. */
  path: string;
  /** A JSON value, or the text of a JSON or URL-encoded body. */
  body?: unknown;
}

export interface Estimate {
  /** Null for a public route, which is free. */
  operation: Operation | null;
  inputs: Inputs;
  quote: Quote;
}

const FREE: Quote = {
  min: 0n,
  max: 0n,
  breakdown: { base: 0, variable: 0, description: "Public route: free" },
  sizes: {},
};

/** Prices a request as the gateway would, and refuses it as the gateway would, without an account's limits. */
export function estimateRequest(catalog: Catalog, request: EstimatedRequest, plan?: string): Estimate {
  const method = request.method.toUpperCase();
  const { path } = request;
  if (!path.startsWith("/"))
    throw invalidRequest("path", 'path must start with "/" and have no host, such as /v1/search?q=acme.');
  const match = matchRoute(catalog, method, path);
  const queryAt = path.includes("?") ? path.indexOf("?") : path.length;
  if (!match) {
    throw new FareboxError(
      "unknown_route",
      `No operation has the route ${quoted(`${method} ${path.slice(0, queryAt)}`)}. Check the method and the path.`,
    );
  }
  if (match.kind === "public") return { operation: null, inputs: {}, quote: FREE };

  const text = bodyText(request.body);
  const form = typeof request.body === "string" && !/^\s*[[{]/.test(text);
  const contentType = form ? "application/x-www-form-urlencoded" : "application/json";
  const { params, choice } = match;
  const sent = { method, params, query: path.slice(queryAt), contentType, body: new TextEncoder().encode(text) };
  const chosen = choice && readChoice(choice, sent);
  if (chosen instanceof Promise) throw new Error("Only a multipart body is read asynchronously");
  const { operation } = chosen ?? match;
  const inputs = readInputs(operation, { ...sent, chosen });
  if (inputs instanceof Promise) throw new Error("Only a multipart body is read asynchronously");
  return estimate(operation, inputs, plan);
}

/** Prices an operation as the seller API would, from inputs that go by their names. */
export function estimateOperation(catalog: Catalog, id: string, given: unknown, plan?: string): Estimate {
  const operation = findOperation(catalog, id);
  return estimate(operation, checkInputs(operation, given), plan);
}

export function findOperation({ operations }: Catalog, id: string): Operation {
  const operation = operations.get(id);
  if (operation) return operation;
  throw invalidRequest(
    "operation",
    `There is no operation ${quoted(id)}. ${suggestName(id, operations.keys(), "")}`.trim(),
  );
}

function estimate(operation: Operation, given: Inputs, plan: string | undefined): Estimate {
  const inputs = onPlan(operation, given, plan);
  return { operation, inputs, quote: quote(operation, inputs) };
}

function bodyText(body: unknown): string {
  if (body === undefined || body === null) return "";
  try {
    return typeof body === "string" ? body : JSON.stringify(body);
  } catch {
    throw invalidRequest("body", "body cannot be written as JSON. Send a plain value that is nested less deeply.");
  }
}
