// The seller's API: a small JSON answer, a download of 1 GiB, and a language model's stream.
import type { ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { serve } from "./serve";

const ANSWER = JSON.stringify({ data: { value: 412_000, low: 395_000, high: 431_000, comps: [1, 2, 3, 4, 5] } });
const CHUNK = Buffer.alloc(2 ** 16, "x");

const ABOUT = { id: "chatcmpl-123456789", object: "chat.completion.chunk", created: 1_800_000_000, model: "large" };
const eventOf = (fields: object): string => `data: ${JSON.stringify({ ...ABOUT, ...fields })}\n\n`;
const WORD = eventOf({ choices: [{ index: 0, delta: { content: " word" }, finish_reason: null }], usage: null });

/** Each event is a write of its own. With no number of events, there is one a second until the caller leaves. */
async function stream(response: ServerResponse, events: number): Promise<void> {
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (let sent = 1; sent !== events && !response.destroyed; sent++) {
    response.write(WORD);
    await (events > 0 ? nextTurn() : sleep(1000));
  }
  response.end(`${eventOf({ choices: [], usage: { prompt_tokens: 20, completion_tokens: events } })}data: [DONE]\n\n`);
}

serve((request, response) => {
  if (request.url?.startsWith("/v1/stream")) {
    void stream(response, Number(request.url.split("=")[1] ?? 0));
    return;
  }
  if (request.url === "/v1/download") {
    response.writeHead(200, { "content-type": "application/octet-stream" });
    Readable.from(Array.from({ length: 2 ** 14 }, () => CHUNK)).pipe(response);
    return;
  }
  response.writeHead(200, { "content-type": "application/json", "content-length": ANSWER.length }).end(ANSWER);
});
