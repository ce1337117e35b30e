import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { advance } from "./advance";
import type { ApiAnswer } from "./api";
import { type Front, receive } from "./front";
import { answerPage } from "./hosted-pages";
import { Refusal } from "./world";

export type { Interceptor } from "./front";

/** Answers one HTTP request, for the API or for a page. */
export async function serve(front: Front, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    const { method = "GET", headers } = request;
    const { pathname: path, searchParams } = new URL(request.url ?? "/", front.world.url);
    const posted = method === "POST" ? new URLSearchParams(await text(request)) : null;
    if (path.startsWith("/v1/")) {
      const call = {
        method,
        path,
        form: posted ?? searchParams,
        idempotencyKey: headers["idempotency-key"]?.toString(),
      };
      const answer = await receive(front, call, headers.authorization);
      if (answer) send(response, answer);
      else response.destroy();
      return;
    }
    advance(front.world);
    const answer = answerPage(front.world, path, posted);
    if ("redirect" in answer) response.writeHead(303, { location: answer.redirect }).end();
    else response.writeHead(answer.status, { "content-type": "text/html; charset=utf-8" }).end(answer.html);
  } catch (error) {
    send(response, error instanceof Refusal ? error : new Refusal(500, String(error), { type: "api_error" }));
  }
}

function send(response: ServerResponse, { status, body }: ApiAnswer): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}
