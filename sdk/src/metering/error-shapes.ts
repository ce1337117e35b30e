// A refusal as the clients of other APIs expect it. The server uses this file too, so that both give the same shapes.

export const ERROR_SHAPES = ["openai", "anthropic", "json-rpc"] as const;
export type ErrorShape = (typeof ERROR_SHAPES)[number];

/** A refusal in Farebox's own shape: its code, its message and any details. */
export interface OwnError {
  error: string;
  message: string;
  [detail: string]: unknown;
}

const ANTHROPIC_TYPES: Record<number, string> = {
  401: "authentication_error",
  402: "billing_error",
  403: "permission_error",
  404: "not_found_error",
  413: "request_too_large",
  429: "rate_limit_error",
  504: "timeout_error",
};
/** The first two are JSON-RPC's own. The last is "limit exceeded" in the range that it leaves to servers. */
const RPC_CODES: Record<number, number> = { 400: -32600, 404: -32601, 429: -32005 };
const [RPC_INTERNAL, RPC_OTHER] = [-32603, -32000];

/** `id` is that of the JSON-RPC request, where it is known. */
export function shapeError(shape: ErrorShape, status: number, own: OwnError, id: unknown = null): object {
  const { error: code, message, ...details } = own;
  if (shape === "json-rpc") {
    const number = RPC_CODES[status] ?? (status >= 500 ? RPC_INTERNAL : RPC_OTHER);
    return { jsonrpc: "2.0", id, error: { code: number, message, data: { error: code, ...details } } };
  }
  if (shape === "anthropic") {
    const type = ANTHROPIC_TYPES[status] ?? (status >= 500 ? "api_error" : "invalid_request_error");
    return { type: "error", error: { type, message, code, ...details } };
  }
  const { parameter: param = null, ...others } = details;
  return { error: { message, type: openAiType(status, code), param, code, ...others } };
}

function openAiType(status: number, code: string): string {
  if (status === 402 || code === "insufficient_credits") return "insufficient_quota";
  return status === 429 ? "rate_limit_error" : status >= 500 ? "server_error" : "invalid_request_error";
}
