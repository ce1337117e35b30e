import { accountOfUsageToken, isUsageToken } from "@/lib/access";
import { addRateHeaders, creditHeaders } from "@/lib/http";
import { identifyKey } from "@/lib/keys";
import { missingKey, takeKey } from "@/lib/metering/requests/take-key";
import type { Customer } from "../route";
import type { Api } from "../serve-route";
import { searchOf } from "../validate";
import { customerRoutes } from "./routes";

export const CUSTOMER_API: Api<Customer> = {
  prefix: "/v2/usage",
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
    if (!takeKey(catalog, request, {}).key) catalog = await runtime.catalogs.fresh();
    const { key } = takeKey(catalog, request, {});
    if (!key) throw missingKey(catalog);
    const { accountId, keyId } = isUsageToken(key)
      ? { accountId: accountOfUsageToken(runtime, key), keyId: null }
      : await identifyKey(runtime, key);
    const perMinute = runtime.settings.limits.customerApiPerMinute;
    return { keyId, account: await runtime.ledger.submit(accountId, { type: "read", key: { id: keyId, perMinute } }) };
  },

  headersFor({ account: { balances, catalog, readQuotas } }, { url = "" }) {
    const balance = balances.get(searchOf(url).get("pool") ?? "") ?? balances.get(catalog.defaultPool.id);
    return addRateHeaders(balance ? creditHeaders(0n, balance) : {}, readQuotas);
  },
};
