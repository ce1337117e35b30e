// What an answer costs. Every front must give each row's result.

export const ANSWER_CATALOG = `format: 1
currency: usd
pools: { api: {} }
signup_plan: basic
plans:
  basic: { price: "0", allowance: { api: 1000 } }
  tiny: { allowance: { api: 20 }, rate_limits: { minute: 2 } }
  single: { allowance: { api: 1000 }, concurrency: 1 }
operations:
  free: { routes: [GET /free], price: 0 }
  flat: { routes: [GET /flat, POST /flat], price: 10 }
  repeat: { routes: [GET /repeat], price: 10, duplicate_window_seconds: 300 }
  rows:
    routes: [GET /rows, POST /rows]
    outputs: { rows: { count: data.rows, at_most: 5 } }
    price: { variable: rows }
  based:
    routes: [GET /based]
    outputs:
      rows: { count: rows, default: 2, at_most: 5 }
      found: { present: person }
      total: { value: total }
    price: { base: 3, variable: rows + 10 * found }
  lenient: { routes: [GET /lenient], when_missing: zero, outputs: { n: { value: n, at_most: 9 } }, price: 1 + n }
  whole: { routes: [GET /whole], when_missing: hold, outputs: { n: { value: n, at_most: 9 } }, price: 1 + n }
  cents: { routes: [GET /cents], outputs: { cents: { value: dollars, scale: 100, at_most: 200 } }, price: cents }
  seconds: { routes: [GET /seconds], outputs: { s: { header: X-Seconds, scale: 1, at_most: 60 } }, price: s }
  share: { routes: [GET /share], outputs: { n: { value: n, at_most: 9 } }, price: 90 / n }
  chat:
    routes: [POST /chat]
    outputs: { tokens: { value: usage.tokens, at_most: 300 } }
    price: { base: 1, variable: tokens }
  model:
    routes: [POST /model]
    inputs: { length: { type: int, default: 400 } }
    outputs:
      sent: { value: usage.sent, at_most: length, partial: length / 4 }
      cached: { value: usage.cached, default: 7, at_most: length }
      made: { value: usage.made, at_most: 5, partial: 2 * events }
    price: { variable: sent + cached + made }
  card:
    routes: [POST /card]
    inputs: { model: { type: string }, length: { type: bytes } }
    outputs:
      sent: { value: [usage.sent, message.sent], minus: cached, at_most: length, partial: length / 4 }
      cached: { value: usage.cached, default: 0, at_most: length }
    price: { rates: { by: model, per: 10, values: { small: { sent: "2", cached: "0.5" } } } }
  lookup: { routes: [GET /lookup], free_when: { person: { present: false } }, price: 7 }
  pages:
    routes: [GET /pages]
    outputs: { size: { sum: pages, of: size, where: { ok: true }, scale: 1, at_most: 50 } }
    price: size
  trace: { routes: [POST /rpc], when: { method: trace }, rate_limits: { minute: 2 }, price: 50 }
  debug: { routes: [POST /rpc], when: { method: debug }, plans: [single], price: 9 }
  download: { routes: [GET /download], outputs: { size: { measure: response_bytes, at_most: 99 } }, price: 1 + size }
  upload:
    routes: [POST /upload]
    outputs: { size: { measure: request_bytes, at_most: 99 }, time: { measure: milliseconds, at_most: 1 } }
    price: size + min(time, 1)
  sized:
    routes: [GET /sized]
    outputs: { size: { measure: response_bytes, at_most: 99 }, n: { value: n, at_most: 9 } }
    price: size + 100 * n
  completions:
    routes: [POST /v1/chat/completions]
    outputs: { tokens: { value: usage.tokens, at_most: 300, partial: 10 * events } }
    on_hang_up: cancel
    price: tokens
  images: { routes: [GET /images], upstream: images, price: 3 }
  rpc: { routes: [POST /rpc], each: $, price: 1 }
`;

const event = (json, name = "") => `${name && `event: ${name}\n`}data: ${JSON.stringify(json)}\n\n`;
export const sse = (...parts) => ({ headers: { "content-type": "text/event-stream" }, parts });
const ndjson = (...parts) => ({ headers: { "content-type": "application/x-ndjson" }, parts });
const text = (...parts) => ({ headers: { "content-type": "text/csv" }, parts });
const json = (body, more = {}) => ({ json: body, ...more });
export const rows = (count) => json({ data: { rows: Array(count).fill("row") } });

export const WORD = event({ text: "a", error: null });
const ERROR = event({ error: { message: "Overloaded" } });
const INDENTED = `${JSON.stringify({ error: { message: "Overloaded" } }, null, 2)}\n`;
const usage = (fields) => event({ usage: fields });
/** The handler breaks off once the caller has what came before. */
export const BREAK = "break";
const SHORT_DOWNLOAD = {
  headers: { "content-type": "application/x-ndjson", "content-length": "30" },
  parts: ["{}\n", BREAK],
};

/** `sent` is the request's JSON body. This one has 17 bytes. */
const small = (script) => ({ ...script, sent: { model: "small" } });
const rpc = (...methods) => json({}, { sent: methods.map((method) => ({ method })) });

/** The name, the request, what the handler does, the caller's status, the credits used, and what Health then says. */
export const ANSWER_CASES = [
  ["rows within the bound", "GET /rows", rows(4), 200, 4],
  ["rows above the bound, which the balance covers", "GET /rows", rows(300), 200, 300],
  ["an output that is elsewhere", "GET /rows", json({ xml: "<row/>" }), 502, 0, /lacks data.rows.*when_missing/],
  ["an output of another kind", "GET /rows", json({ data: { rows: "a,b" } }), 502, 0, /needs an array/],
  ["an answer that is not JSON", "GET /rows", text("a,b"), 502, 0, /not JSON/],
  ["an output that is null", "GET /rows", json({ data: { rows: null } }), 200, 0],
  ["null on the way to an output", "GET /rows", json({ data: null }), 200, 0],
  ["a default, and a present output that is absent", "GET /based", json({ total: 1 }), 200, 5],
  ["null beside a default", "GET /based", json({ rows: null, person: "Ann", total: 1 }), 200, 13],
  ["a missing output that is not priced", "GET /based", json({ rows: [1] }), 200, 4, /lacks total/],
  ["204, whatever the defaults", "GET /based", { status: 204 }, 204, 3],
  ["204 with no header", "GET /seconds", { status: 204 }, 204, 0],
  ["a 200 that holds only an error", "GET /based", json({ error: { message: "Down" } }), 200, 0],
  ["an error beside the rows", "GET /based", json({ error: "Partial", rows: [1], total: 1 }), 200, 4],
  ["an error beside rows that are elsewhere", "GET /rows", json({ error: "none", xml: "<row/>" }), 502, 0, /lacks/],
  ["a 200 with an error, at a flat price", "GET /flat", json({ error: "Down" }), 200, 10],
  ["when_missing: zero", "GET /lenient", json({}), 200, 1, /lacks n/],
  ["when_missing: zero, and no JSON", "GET /lenient", text("a"), 502, 0, /not JSON/],
  ["when_missing: hold", "GET /whole", json({}), 200, 10, /lacks n/],
  ["when_missing: hold, and no JSON", "GET /whole", text("a"), 200, 10, /not JSON/],
  ["a scale", "GET /cents", json({ dollars: 0.03 }), 200, 3],
  ["a scale, where a float is above the decimal", "GET /cents", json({ dollars: 1.1 }), 200, 110],
  ["a scale, rounded up once", "GET /cents", json({ dollars: "0.0301" }), 200, 4],
  ["a scale, with an exponent", "GET /cents", json({ dollars: 2e-7 }), 200, 1],
  ["a scale, past a float's digits", "GET /cents", { parts: ['{"dollars":0.03000000000000000001}'] }, 200, 4],
  ["started units in a header", "GET /seconds", { headers: { "x-seconds": "12.1" } }, 200, 13],
  ["a header that is missing", "GET /seconds", {}, 502, 0, /lacks the header x-seconds/],
  ["a fraction with no scale", "GET /lenient", json({ n: 0.03 }), 502, 0, /Give it a scale/],
  ["a division by an output", "GET /share", json({ n: 3 }), 200, 30],
  ["a division by an output of 0", "GET /share", json({ n: 0 }), 502, 0, /by zero/],

  ["a download", "GET /flat", text("a", "b"), 200, 10],
  ["a download that the API breaks off", "GET /flat", text("a", BREAK), 200, 0],
  ["an NDJSON download that falls short of its length", "GET /flat", SHORT_DOWNLOAD, 200, 0],
  ["a flat stream", "GET /flat", sse(WORD), 200, 10],
  ["a flat stream that breaks after an event", "GET /flat", sse(WORD, BREAK), 200, 10],
  ["a flat stream with only an error", "GET /flat", sse(ERROR), 200, 0],
  ["a flat stream that is empty", "GET /flat", ndjson(), 200, 0],

  ["a stream's usage", "POST /chat", sse(WORD, usage({ tokens: 9 }), "data: [DONE]\n\n"), 200, 10],
  ["an empty stream", "POST /chat", sse(), 200, 0],
  ["only comments and [DONE]", "POST /chat", sse(": ping\n\n", "data: [DONE]\n\n"), 200, 0],
  ["only an error", "POST /chat", sse(ERROR, "data: [DONE]\n\n"), 200, 0],
  ["only an event named error", "POST /chat", sse("event: error\ndata: Overloaded\n\n"), 200, 0],
  ["only errors by type", "POST /chat", sse(event({ type: "error" }), event({ type: "response.failed" })), 200, 0],
  ["an error that is no event", "POST /chat", sse('{"error":"Down"}'), 200, 0],
  ["an answer that is no event", "POST /chat", sse('{"usage":{"tokens":4}}'), 200, 5],
  ["only an indented error", "POST /chat", sse(INDENTED), 200, 0],
  ["only an indented error in NDJSON", "POST /chat", ndjson(INDENTED), 200, 0],
  ["only a line that starts with error", "POST /chat", sse('error: {"code":500}\n\n'), 200, 0],
  ["an indented error after two events", "POST /chat", sse(WORD, WORD, INDENTED), 200, 3, /broke off/],
  ["a named error with no data", "POST /chat", sse(WORD, "event: error\n\n"), 200, 2, /broke off/],
  ["an error page after two events", "POST /chat", sse(WORD, WORD, "<html>Down</html>"), 200, 3, /broke off/],
  ["a clean close in half an event", "POST /chat", sse(WORD, WORD, 'data: {"usa'), 200, 3, /broke off/],
  ["a stream's fraction with no scale", "POST /chat", sse(usage({ tokens: 8.5 })), 200, 10, /Give it a scale/],
  ["a break before any event", "POST /chat", sse(": ping\n\n", 'data: {"te', BREAK), 200, 0],
  ["a break after three events", "POST /chat", sse(WORD, WORD, WORD, BREAK), 200, 4, /broke off/],
  ["an error after two events", "POST /chat", sse(WORD, WORD, ERROR, "data: [DONE]\n\n"), 200, 3, /broke off/],
  ["a named error after an event", "POST /chat", sse(WORD, event({}, "error")), 200, 2, /broke off/],
  ["a break after the usage", "POST /chat", sse(usage({ tokens: 1 }), WORD, WORD, BREAK), 200, 2],
  ["an error that the stream gets over", "POST /chat", sse(ERROR, usage({ tokens: 9 })), 200, 10],
  ["a good end with no usage", "POST /chat", sse(WORD), 200, 301, /without reporting/],
  ["NDJSON", "POST /chat", ndjson('{"text":"a"}\r\n\n{"usage":', '{"tokens":6}}'), 200, 7],
  ["NDJSON with only an error", "POST /chat", ndjson('{"error":"Down"}\n'), 200, 0],
  ["NDJSON that breaks off", "POST /chat", ndjson("{}\n{}\n", '{"te', BREAK), 200, 3, /broke off/],
  ["partials and a default, after a break", "POST /model", sse(WORD, WORD, BREAK), 200, 111, /broke off/],
  ["a partial above at_most", "POST /model", sse(WORD.repeat(9), ERROR), 200, 112, /broke off/],
  ["reports, raised only by events", "POST /model", sse(usage({ sent: 20, made: 1 }), WORD, BREAK), 200, 31],
  ["a report above its partial", "POST /model", sse(usage({ sent: 20, made: 4 }), ERROR), 200, 31],
  ["reports, after a good end", "POST /model", sse(usage({ sent: 20, made: 1 }), WORD), 200, 28],
  ["partials, after a good end with no usage", "POST /model", sse(WORD), 200, 109, /without reporting/],

  ["pricing: a rate card", "POST /card", small(json({ usage: { sent: 100, cached: 41 } })), 200, 14],
  [
    "pricing: a rate card's stream",
    "POST /card",
    small(sse(event({ message: { sent: 100 } }), usage({ sent: null, cached: 41 }))),
    200,
    14,
  ],
  ["pricing: a rate card's broken stream", "POST /card", small(sse(WORD, BREAK)), 200, 1, /broke off/],
  ["pricing: a row that is missing", "POST /card", json({}, { sent: { model: "huge" } }), 400, 0],
  ["pricing: free_when holds", "GET /lookup", json({ person: null }), 200, 0],
  ["pricing: free_when does not hold", "GET /lookup", json({ person: "Ann" }), 200, 7],
  ["pricing: free_when and a download", "GET /lookup", text("a"), 200, 7],
  ["pricing: free_when and broken JSON", "GET /lookup", { parts: ["{"] }, 200, 7],
  ["pricing: free_when and a last event", "GET /lookup", sse(event({ person: "Ann" }), WORD), 200, 0],
  ["pricing: free_when and an earlier event", "GET /lookup", sse(WORD, event({ person: "Ann" })), 200, 7],
  [
    "pricing: a sum",
    "GET /pages",
    json({ pages: [{ ok: true, size: 1.5 }, { size: 9 }, { ok: true, size: 1.25 }] }),
    200,
    3,
  ],
  ["pricing: a download's bytes", "GET /download", text("abc", "é"), 200, 6],
  [
    "pricing: a download's bytes, with a length",
    "GET /download",
    { headers: { "content-length": "3" }, parts: ["a", "bc"] },
    200,
    4,
  ],
  ["pricing: a measured download that the API breaks off", "GET /download", text("abc", BREAK), 200, 0],
  ["pricing: a measured stream", "GET /download", sse(WORD), 200, 1 + WORD.length],
  ["pricing: a measured stream with only an error", "GET /download", sse(ERROR), 200, 0],
  ["pricing: a measured failure", "GET /download", json({}, { status: 404 }), 404, 0],
  ["pricing: an upload's bytes and time", "POST /upload", small(json({})), 200, 18],
  ["pricing: an upload that is answered with 204", "POST /upload", small({ status: 204 }), 204, 18],
  ["pricing: a measure beside the JSON", "GET /sized", json({ n: 2 }), 200, 207],
  ["pricing: when", "POST /rpc", json({}, { sent: { method: "trace" } }), 200, 50],
  ["pricing: when, in another spelling", "POST /rpc", json({}, { sent: { method: "Trace" } }), 400, 0],
  ["pricing: a batch", "POST /rpc", rpc("call", "trace", "trace"), 200, 101],
  ["pricing: a batch past an item's rate limit", "POST /rpc", rpc("trace", "trace", "trace"), 429, 0],
  ["pricing: a batch with an item of another plan", "POST /rpc", rpc("call", "debug"), 403, 0],
];
