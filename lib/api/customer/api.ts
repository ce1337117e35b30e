import { accountOfUsageToken, isUsageToken } from "@/lib/access";
import type { Catalog } from "@/lib/catalog/types";
import { pathBelow, USAGE_PATH } from "@/lib/catalog/usage-path";
import { addRateHeaders, creditHeaders } from "@/lib/http";
import { confirmCatalog } from "@/lib/metering/requests/confirm-catalog";
import { identifyTaken, missingKey, takeKey } from "@/lib/metering/requests/take-key";
import type { Customer } from "../route";
import type { Api } from "../serve-route";
import { searchOf } from "../validate";
import { customerRoutes } from "./routes";

export const CUSTOMER_API: Api<Customer> = {
  prefix: USAGE_PATH,
  audience:
    "For customers, on both ports, with `X-API-Key: KEY` or `Authorization: Bearer USAGE_TOKEN`. It is free, and works at a zero balance.",
  routes: customerRoutes,
  keyError: "invalid_api_key",
  errors: ["rate_limited"],
  ownerOf: ({ account }) => account.id,

  async authenticate(runtime, { url = "", headers }) {
    const request = { url, headers };
    let catalog = runtime.catalogs.current;
    // Another process may just have published a new place for keys.
    if (!takeKey(catalog, request, {}).key) catalog = await confirmCatalog(runtime);
    const taken = takeKey(catalog, request, {});
    if (!taken.key) throw missingKey(catalog);
    const { accountId, keyId } = isUsageToken(taken.key)
      ? { accountId: accountOfUsageToken(runtime, taken.key), keyId: null }
      : await identifyTaken(runtime, taken);
    const perMinute = runtime.settings.limits.customerApiPerMinute;
    return { keyId, account: await runtime.ledger.submit(accountId, { type: "read", key: { id: keyId, perMinute } }) };
  },

  headersFor({ account: { balances, catalog, readQuotas } }, { url = "" }) {
    const balance = balances.get(searchOf(url).get("pool") ?? "") ?? balances.get(catalog.defaultPool.id);
    return addRateHeaders(balance ? creditHeaders(0n, balance) : {}, readQuotas);
  },
};

/** The address in this API for a request that came to the seller's API under its `usage_path`. Null for any other. */
export function customerUrlOf({ usagePath }: Catalog, url: string): string | null {
  const rest = pathBelow(usagePath, url);
  return rest === null ? null : USAGE_PATH + rest;
}
