import { identifyServiceKey } from "@/lib/access";
import { findKey } from "@/lib/keys";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import type { Seller } from "../route";
import type { Api, MalformedRequest } from "../serve-route";
import { accountIdOf } from "./account-id";
import { refuseMalformedOrder } from "./order";
import { sellerRoutes } from "./routes";

const BEARER = /^bearer +(.+)$/i;

export const SELLER_API: Api<Seller> = {
  prefix: "/api/v1",
  audience: "For the seller's own backend, with `Authorization: Bearer SERVICE_KEY`.",
  routes: sellerRoutes,
  keyError: "invalid_service_key",
  errors: ["scope_missing"],
  checkTarget,
  resolveId: (runtime, { path }, id) => (path.startsWith("/accounts/{id}") ? accountIdOf(runtime, id) : id),
  scopesOf: ({ scopes }) => scopes,
  ownerOf: () => "seller",

  async authenticate(runtime, { headers }) {
    const key = BEARER.exec(headers.authorization ?? "")?.[1];
    const seller = key && (await identifyServiceKey(runtime, key));
    if (seller) return seller;
    const message = key
      ? "This service key is not known. Use FAREBOX_SERVICE_KEY, or a key from the admin console."
      : "This request has no service key. Send it as Authorization: Bearer SERVICE_KEY.";
    throw new FareboxError("invalid_service_key", message);
  },
};

/** A wrong API key, an unknown id and an account that may not call are each reported before a malformed body. */
async function checkTarget(runtime: Runtime, { route, id, json, problem }: MalformedRequest<Seller>): Promise<void> {
  const { ledger, prisma, clock } = runtime;
  const is = (start: string): boolean => route.path.startsWith(start);
  if (is("/accounts/{id}")) await ledger.read(await accountIdOf(runtime, id));
  if (is("/keys/{id}") && !(await findKey(prisma, id, clock.now()))) throw notFound("key");
  if (is("/holds/{id}") && !(await ledger.findHold(id))) throw notFound("hold");
  if (is("/charges/{id}") && !(await ledger.findEntry(id))) throw notFound("charge");
  if (is("/payments/{id}") && !(isId("pay", id) && (await prisma.payment.count({ where: { id } }))))
    throw notFound("payment");
  if (route.path === "/charges" || route.path === "/holds") await refuseMalformedOrder(runtime, json, problem);
}
