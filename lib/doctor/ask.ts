import { request } from "undici";
import type { HeaderRecord } from "@/lib/metering/requests/request";

const PATIENCE_MS = 10_000;

interface Answer {
  status: number;
  headers: HeaderRecord;
  /** Empty unless it is one of Farebox's own, since the seller's API may answer with a download or a stream. */
  json: { message?: string; parameter?: string };
}

/** A GET, or with a body a POST. It follows no redirect, which could lead to a host that the seller did not configure. */
export async function ask(url: string, headers: Record<string, string> = {}, body?: string): Promise<Answer> {
  const answer = await request(url, {
    method: body ? "POST" : "GET",
    headers,
    body,
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const json = answer.headers["x-farebox-request-id"] ? await answer.body.json().catch(() => null) : null;
  answer.body.on("error", () => undefined).destroy();
  return { status: answer.statusCode, headers: answer.headers, json: Object(json) };
}
