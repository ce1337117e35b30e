import { addMembers } from "@/lib/access";
import { startSession } from "@/lib/access/sessions";
import { ensureUser } from "@/lib/access/users";
import { createAccount } from "@/lib/accounts";
import { createKey } from "@/lib/keys";
import { newSecret } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { MEMBER } from "../support/actors";
import { SERVICE_KEY } from "../support/site";

/** What `chargeRequest` and a call to /v1/valuation cost. */
export const PRICE = 45;
const VALUATION = { operation: "valuation", inputs: { num_comps: 5 } };

export interface BenchCustomer {
  accountId: string;
  keyId: string;
  key: string;
}

export function makeCustomer(runtime: Runtime, name: string, plan = "monthly"): Promise<BenchCustomer> {
  return runtime.prisma.$transaction(async (tx) => {
    const account = await createAccount(runtime, tx, MEMBER, { name, plan });
    const { key, secret } = await createKey(account, MEMBER, { name: "Production" });
    return { accountId: account.id, keyId: key.id, key: secret ?? "" };
  });
}

/** Gives the Cookie header of a session for `email`, who becomes the owner of `accountId`. */
export async function signIn(runtime: Runtime, email: string, accountId?: string): Promise<string> {
  if (accountId) await runtime.prisma.$transaction((tx) => addMembers(tx, accountId, [{ email }]));
  const [user, token] = [await ensureUser(runtime.prisma, email), newSecret("session")];
  await runtime.prisma.user.update({ where: { id: user.id }, data: { timeZone: "Europe/Berlin" } });
  await startSession(runtime, user.id, token);
  return `farebox.session=${token}`;
}

export function chargeRequest({ key }: Pick<BenchCustomer, "key">): string {
  const body = JSON.stringify({ api_key: key, ...VALUATION });
  const headers = [`Authorization: Bearer ${SERVICE_KEY}`, "Idempotency-Key: UNIQUE", "Content-Type: application/json"];
  return `${head("POST", "/api/v1/charges", [...headers, `Content-Length: ${body.length}`])}${body}`;
}

export function head(method: string, path: string, headers: string[]): string {
  return `${method} ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n${headers.join("\r\n")}\r\n\r\n`;
}

/** One item for each of `customers`. Every item's id starts with the call's own UUID, which has 36 characters. */
export function batchRequest(customers: readonly Pick<BenchCustomer, "key">[]): string {
  const charges = customers.map(({ key }, place) => ({ id: `UNIQUE-${place}`, api_key: key, ...VALUATION }));
  const body = JSON.stringify({ charges });
  const length = body.replaceAll("UNIQUE", "x".repeat(36)).length;
  const headers = [`Authorization: Bearer ${SERVICE_KEY}`, "Content-Type: application/json"];
  return `${head("POST", "/api/v1/charges/batch", [...headers, `Content-Length: ${length}`])}${body}`;
}
