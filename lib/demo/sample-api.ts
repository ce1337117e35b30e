import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { setsOf } from "@/lib/catalog/pricing/price";
import { matchRoute } from "@/lib/catalog/request/match-route";
import { readInputs } from "@/lib/catalog/request/read-inputs";
import { childOf } from "@/lib/catalog/request/read-json";
import type { Catalog } from "@/lib/catalog/types";
import { messageOf } from "@/lib/kit/errors";
import { newSecret, secretsMatch } from "@/lib/kit/ids";
import { headerOf, type MeteredRequest, splitUrl } from "@/lib/metering/requests/request";
import { Dice } from "./dice";
import { EventStream, type Sample } from "./samples/sample";

export interface SampleAnswer {
  status: number;
  body: object;
}

const NOT_FOUND: SampleAnswer = { status: 404, body: { error: "The sample API has nothing here." } };

/** Stands for the seller's own API. It follows the preset as it ships, whatever catalog is published later. */
export class SampleApi {
  /** It answers only calls that carry this, as a real upstream should. */
  readonly secret = newSecret("demo");
  private readonly server = createServer(async (request, response) => {
    const { status, body } = await this.serve(request).catch((error) => ({
      status: 400,
      body: { error: messageOf(error) },
    }));
    if (body instanceof EventStream) {
      response.writeHead(status, { "content-type": "text/event-stream" });
      for (const text of body.texts()) response.write(text);
      response.end();
    } else response.writeHead(status, { "content-type": "application/json" }).end(`${JSON.stringify(body)}\n`);
  });

  constructor(
    readonly sample: Sample,
    readonly preset: Catalog,
  ) {}

  /** Gives its address. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, "close");
  }

  async answer({ method, url, headers, readBody }: Omit<MeteredRequest, "bodySize">): Promise<SampleAnswer> {
    const match = matchRoute(this.preset, method, url);
    if (match?.kind !== "operation") return NOT_FOUND;
    const { operation, params } = match;
    const [{ query }, body, contentType] = [splitUrl(url), await readBody(), headerOf(headers, "content-type")];
    const items = setsOf(await readInputs(operation, { method, params, query, contentType, body }));
    const text = new TextDecoder().decode(body);
    const json: unknown = text && contentType?.includes("json") ? JSON.parse(text) : null;
    const fields = new URLSearchParams(contentType?.includes("urlencoded") ? `${query}&${text}` : query);
    const values = (name: string): string[] =>
      [params[name] ?? childOf(json, name) ?? fields.getAll(name)].flat().flatMap((each) => String(each).split(","));
    const question = { items, inputs: items[0] ?? {}, values, dice: new Dice(url + text) };
    const answer = this.sample.answers[operation.id]?.(question);
    return answer ? { status: 200, body: answer } : NOT_FOUND;
  }

  private async serve(request: IncomingMessage): Promise<SampleAnswer> {
    const { method = "GET", url = "/", headers } = request;
    if (!secretsMatch(headerOf(headers, "x-farebox-secret") ?? "", this.secret)) {
      return { status: 403, body: { error: "Call the sample API through the gateway." } };
    }
    return this.answer({ method, url, headers, readBody: () => buffer(request) });
  }
}
