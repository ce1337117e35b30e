import { identifyServiceKey } from "@/lib/access";
import { FareboxError } from "@/lib/kit/errors";
import type { Seller } from "../route";
import type { Api } from "../serve-route";
import { outrank } from "./outrank";
import { sellerRoutes } from "./routes";

const BEARER = /^bearer +(.+)$/i;

export const SELLER_API: Api<Seller> = {
  prefix: "/api/v1",
  audience: "For the seller's own backend, with `Authorization: Bearer SERVICE_KEY`.",
  routes: sellerRoutes,
  keyError: "invalid_service_key",
  outrank,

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
