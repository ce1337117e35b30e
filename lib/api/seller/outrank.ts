import { childOf } from "@/lib/catalog/request/read-json";
import { findKey } from "@/lib/keys";
import { notFound } from "@/lib/kit/errors";
import { refuseOrder } from "@/lib/metering/charge-order";
import type { Runtime } from "@/lib/runtime";
import type { Seller } from "../route";
import type { MalformedRequest } from "../serve-route";
import { payerOf } from "./order";

/** A wrong key, an id that names nothing and an account that may not call all rank before a malformed request. */
export async function outrank(runtime: Runtime, { route, id, json, problem }: MalformedRequest<Seller>): Promise<void> {
  const { ledger, prisma, clock } = runtime;
  const is = (start: string): boolean => route.path.startsWith(start);
  if (is("/accounts/{id}")) await ledger.read(id);
  if (is("/keys/{id}") && !(await findKey(prisma, id, clock.now()))) throw notFound("key");
  if (is("/holds/{id}") && !(await ledger.findHold(id))) throw notFound("hold");
  if (is("/charges/{id}") && !(await ledger.findEntry(id))) throw notFound("charge");
  if (route.path !== "/charges" && route.path !== "/holds") return;

  const [account, key] = ["account", "api_key"]
    .map((name) => childOf(json, name))
    .map((value) => (typeof value === "string" ? value : undefined));
  if ((account === undefined) === (key === undefined)) return;
  await refuseOrder(runtime, await payerOf(runtime, { account, api_key: key }), problem);
}
