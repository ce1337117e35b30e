import type * as Api from "./api-types.js";
import { type FareboxOptions, type RequestOptions, type Sent, Transport } from "./transport.js";

export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
}

/** Farebox's seller API. Methods have the names, fields and answers that its OpenAPI document gives. */
export class Farebox {
  /** For a route that has no method here. */
  readonly transport: Transport;

  constructor(options: FareboxOptions) {
    this.transport = new Transport(options);
  }

  createAccount(body: Api.NewAccount, options?: RequestOptions): Promise<Api.Account> {
    return this.transport.send("POST", "/accounts", { ...options, body });
  }

  checkAccount(body: Api.NewAccount, options?: RequestOptions): Promise<void> {
    return this.transport.send("POST", "/accounts/check", { ...options, body });
  }

  listAccounts(query?: Api.ListAccountsQuery, options?: RequestOptions): Promise<Page<Api.Account>> {
    return this.transport.send("GET", "/accounts", { ...options, query });
  }

  getAccount(id: string, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "GET /accounts/{id}", { ...options });
  }

  updateAccount(id: string, body: Api.UpdateAccountBody, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "PATCH /accounts/{id}", { ...options, body });
  }

  findAccounts(body: Api.FindAccountsBody, options?: RequestOptions): Promise<Page<Api.Account>> {
    return this.transport.send("POST", "/accounts/find", { ...options, body });
  }

  importToAccount(id: string, body: Api.ImportToAccountBody, options?: RequestOptions): Promise<Api.ImportResult> {
    return this.on(id, "POST /accounts/{id}/import", { ...options, body });
  }

  listStripeSubscriptions(
    query: Api.ListStripeSubscriptionsQuery,
    options?: RequestOptions,
  ): Promise<Page<Api.StripeSubscription>> {
    return this.transport.send("GET", "/stripe-subscriptions", { ...options, query });
  }

  listMembers(account: string, options?: RequestOptions): Promise<Page<Api.Member>> {
    return this.on(account, "GET /accounts/{id}/members", { ...options });
  }

  moveAccount(id: string, body: Api.MoveAccountBody, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "POST /accounts/{id}/move", { ...options, body });
  }

  startTrial(id: string, body: Api.StartTrialBody, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "POST /accounts/{id}/trial", { ...options, body });
  }

  extendTrial(id: string, body: Api.ExtendTrialBody, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "POST /accounts/{id}/trial/extend", { ...options, body });
  }

  closeAccount(id: string, options?: RequestOptions): Promise<Api.Account> {
    return this.on(id, "POST /accounts/{id}/close", { ...options });
  }

  async createKey(account: string, body: Api.CreateKeyBody, options?: RequestOptions): Promise<Api.Key> {
    const made = await this.on<Api.Key>(account, "POST /accounts/{id}/keys", { ...options, body });
    return (body.key ?? body.sha256) ? made : this.withSecret(made, options);
  }

  listKeys(account: string, query?: Api.ListKeysQuery, options?: RequestOptions): Promise<Page<Api.Key>> {
    return this.on(account, "GET /accounts/{id}/keys", { ...options, query });
  }

  listKeyActivity(
    account: string,
    query?: Api.ListKeyActivityQuery,
    options?: RequestOptions,
  ): Promise<Page<Api.KeyChange>> {
    return this.on(account, "GET /accounts/{id}/key-activity", { ...options, query });
  }

  findKey(body: Api.FindKeyBody, options?: RequestOptions): Promise<Api.Key> {
    return this.transport.send("POST", "/keys/find", { ...options, body });
  }

  updateKey(id: string, body: Api.UpdateKeyBody, options?: RequestOptions): Promise<Api.Key> {
    return this.on(id, "PATCH /keys/{id}", { ...options, body });
  }

  async rollKey(id: string, body?: Api.RollKeyBody, options?: RequestOptions): Promise<Api.Key> {
    return this.withSecret(await this.on(id, "POST /keys/{id}/roll", { ...options, body }), options);
  }

  revokeKey(id: string, options?: RequestOptions): Promise<void> {
    return this.on(id, "DELETE /keys/{id}", { ...options });
  }

  createCharge(body: Api.CreateChargeBody, options?: RequestOptions): Promise<Api.Charge> {
    return this.transport.send("POST", "/charges", { ...options, body });
  }

  /**
   * Charges up to 1,000 items, and gives a result for each in their order. A refused item does not throw: check its
   * `status`. An item's `id` is charged once, so it is safe to send a batch again.
   */
  createCharges(body: Api.CreateChargesBody, options?: Pick<RequestOptions, "signal">): Promise<Api.BatchResults> {
    return this.transport.send("POST", "/charges/batch", { ...options, body });
  }

  getCharge(id: string, options?: RequestOptions): Promise<Api.Receipt> {
    return this.on(id, "GET /charges/{id}", { ...options });
  }

  /** Starts a job that reverses the charges of a span of time. `getReversal` gives its progress. */
  createReversal(body: Api.CreateReversalBody, options?: RequestOptions): Promise<{ id: string }> {
    return this.transport.send("POST", "/reversals", { ...options, body });
  }

  /** Counts what `createReversal` would reverse, and changes nothing. */
  previewReversal(body: Api.CreateReversalBody, options?: RequestOptions): Promise<Api.ReversalPreview> {
    return this.transport.send("POST", "/reversals", { ...options, query: { preview: "true" }, body });
  }

  getReversal(id: string, options?: RequestOptions): Promise<Api.Reversal> {
    return this.on(id, "GET /reversals/{id}", { ...options });
  }

  reverseCharge(id: string, body?: Api.ReverseChargeBody, options?: RequestOptions): Promise<Api.Entry> {
    return this.on(id, "POST /charges/{id}/reverse", { ...options, body });
  }

  createHold(body: Api.CreateHoldBody, options?: RequestOptions): Promise<Api.Hold> {
    return this.transport.send("POST", "/holds", { ...options, body });
  }

  captureHold(id: string, body?: Api.CaptureHoldBody, options?: RequestOptions): Promise<Api.Capture> {
    return this.on(id, "POST /holds/{id}/capture", { ...options, body });
  }

  releaseHold(id: string, options?: RequestOptions): Promise<Api.Release> {
    return this.on(id, "POST /holds/{id}/release", { ...options });
  }

  createGrant(account: string, body: Api.CreateGrantBody, options?: RequestOptions): Promise<Api.Grant> {
    return this.on(account, "POST /accounts/{id}/grants", { ...options, body });
  }

  takeBackCredits(account: string, body: Api.TakeBackCreditsBody, options?: RequestOptions): Promise<Api.Entry> {
    return this.on(account, "POST /accounts/{id}/take-backs", { ...options, body });
  }

  forgiveDebt(account: string, body: Api.ForgiveDebtBody, options?: RequestOptions): Promise<Api.Entry> {
    return this.on(account, "POST /accounts/{id}/debt/forgive", { ...options, body });
  }

  createPortalSession(
    account: string,
    body: Api.CreatePortalSessionBody,
    options?: RequestOptions,
  ): Promise<Api.PortalSession> {
    return this.on(account, "POST /accounts/{id}/portal-sessions", { ...options, body });
  }

  endPortalSessions(
    account: string,
    body?: Api.EndPortalSessionsBody,
    options?: RequestOptions,
  ): Promise<Api.EndedSessions> {
    return this.on(account, "POST /accounts/{id}/portal-sessions/end", { ...options, body });
  }

  createUsageToken(
    account: string,
    body?: Api.CreateUsageTokenBody,
    options?: RequestOptions,
  ): Promise<Api.UsageToken> {
    return this.on(account, "POST /accounts/{id}/usage-tokens", { ...options, body });
  }

  getBilling(account: string, query?: Api.GetBillingQuery, options?: RequestOptions): Promise<Api.Billing> {
    return this.on(account, "GET /accounts/{id}/billing", { ...options, query });
  }

  listPayments(account: string, query?: Api.ListPaymentsQuery, options?: RequestOptions): Promise<Page<Api.Payment>> {
    return this.on(account, "GET /accounts/{id}/payments", { ...options, query });
  }

  createInvoice(account: string, body: Api.CreateInvoiceBody, options?: RequestOptions): Promise<Api.Payment> {
    return this.on(account, "POST /accounts/{id}/invoices", { ...options, body });
  }

  settleInvoice(payment: string, body: Api.SettleInvoiceBody, options?: RequestOptions): Promise<Api.Payment> {
    return this.on(payment, "POST /payments/{id}/settle", { ...options, body });
  }

  setInvoicing(account: string, body: Api.SetInvoicingBody, options?: RequestOptions): Promise<Api.Billing> {
    return this.on(account, "PUT /accounts/{id}/invoicing", { ...options, body });
  }

  endInvoicing(account: string, options?: RequestOptions): Promise<void> {
    return this.on(account, "DELETE /accounts/{id}/invoicing", { ...options });
  }

  createCheckout(account: string, body: Api.CreateCheckoutBody, options?: RequestOptions): Promise<Api.Checkout> {
    return this.on(account, "POST /accounts/{id}/checkouts", { ...options, body });
  }

  /** What `updateSubscription` would cost and do. Nothing is changed. */
  previewSubscription(account: string, body: Api.UpdateSubscriptionBody, options?: RequestOptions): Promise<Api.Quote> {
    return this.on(account, "PATCH /accounts/{id}/subscription", { ...options, body, query: { preview: "true" } });
  }

  updateSubscription(
    account: string,
    body: Api.UpdateSubscriptionBody,
    options?: RequestOptions,
  ): Promise<Api.SubscriptionChange> {
    return this.on(account, "PATCH /accounts/{id}/subscription", { ...options, body });
  }

  getAccountUsage(account: string, query?: Api.GetAccountUsageQuery, options?: RequestOptions): Promise<Api.Usage> {
    return this.on(account, "GET /accounts/{id}/usage", { ...options, query });
  }

  getAccountDailyUsage(
    account: string,
    query?: Api.GetAccountDailyUsageQuery,
    options?: RequestOptions,
  ): Promise<Api.DayList> {
    return this.on(account, "GET /accounts/{id}/usage/daily", { ...options, query });
  }

  listEntries(account: string, query?: Api.ListEntriesQuery, options?: RequestOptions): Promise<Page<Api.Entry>> {
    return this.on(account, "GET /accounts/{id}/ledger", { ...options, query });
  }

  listRefusals(account: string, query?: Api.ListRefusalsQuery, options?: RequestOptions): Promise<Page<Api.Refusal>> {
    return this.on(account, "GET /accounts/{id}/refusals", { ...options, query });
  }

  listStatements(
    account: string,
    query?: Api.ListStatementsQuery,
    options?: RequestOptions,
  ): Promise<Page<Api.Statement>> {
    return this.on(account, "GET /accounts/{id}/statements", { ...options, query });
  }

  listAlerts(account: string, query?: Api.ListAlertsQuery, options?: RequestOptions): Promise<Page<Api.Alert>> {
    return this.on(account, "GET /accounts/{id}/alerts", { ...options, query });
  }

  /** A month's totals, or with `by: "account"` a page of its accounts. */
  getRevenue(query: { month: string; by?: undefined }, options?: RequestOptions): Promise<Api.Revenue>;
  getRevenue(
    query: Api.GetRevenueQuery & { month: string; by: "account" },
    options?: RequestOptions,
  ): Promise<Page<Api.AccountRevenue>>;
  getRevenue(query: Api.GetRevenueQuery, options?: RequestOptions): Promise<Api.Revenue | Page<Api.AccountRevenue>> {
    return this.transport.send("GET", "/reports/revenue", { ...options, query });
  }

  getCatalog(options?: RequestOptions): Promise<Api.Catalog> {
    return this.transport.send("GET", "/catalog", options);
  }

  /** `source` is the catalog's text, in YAML or JSON. */
  publishCatalog<Query extends Api.PublishCatalogQuery = object>(
    source: string,
    query?: Query,
    options?: RequestOptions,
  ): Promise<Query extends { effective_at: string } ? Api.ScheduledCatalog : Api.Catalog> {
    return this.transport.send("PUT", "/catalog", { ...options, query, body: source });
  }

  /** If the first answer is lost, the retry's answer has no `key`. Revoke that key in the console, and make another. */
  createServiceKey(body: Api.CreateServiceKeyBody, options?: RequestOptions): Promise<Api.ServiceKey> {
    return this.transport.send("POST", "/service-keys", { ...options, body });
  }

  callOffCatalog(options?: RequestOptions): Promise<void> {
    return this.transport.send("DELETE", "/catalog/scheduled", options);
  }

  previewCatalog(source: string, options?: RequestOptions): Promise<Api.CatalogPreview> {
    return this.transport.send("POST", "/catalog/preview", { ...options, body: source });
  }

  listAudit(query?: Api.ListAuditQuery, options?: RequestOptions): Promise<Page<Api.AuditRecord>> {
    return this.transport.send("GET", "/audit", { ...options, query });
  }

  private async on<Answer>(id: string, route: `${string} /${string}`, sent: Sent): Promise<Answer> {
    // Anything else could turn the path into another route's.
    if (typeof id !== "string" || !/^([\w-]+$|external:.)/.test(id)) {
      throw new TypeError(`${route} needs an id that Farebox gave, or for an account, external:YOUR_ID.`);
    }
    const [method = "", path = ""] = route.replace("{id}", encodeURIComponent(id)).split(" ");
    return this.transport.send(method, path, sent);
  }

  /**
   * Only a key's hash is stored, so the answer to a retry lacks the secret. Nobody can have that key, and it is
   * replaced. Under the caller's own idempotency key it may have been handed out already, and is left alone.
   */
  private async withSecret(made: Api.Key, options?: RequestOptions): Promise<Api.Key> {
    let key = made;
    for (let rolls = 0; !key.key && options?.idempotencyKey === undefined && rolls < 3; rolls++)
      key = await this.on(key.id, "POST /keys/{id}/roll", { ...options });
    return key;
  }
}

/** Every item of a list: `for await (const entry of all((page) => farebox.listEntries(id, page)))`. */
export async function* all<Item>(list: (page: { cursor?: string }) => Promise<Page<Item>>): AsyncGenerator<Item> {
  let cursor: string | undefined;
  do {
    const page = await list({ cursor });
    yield* page.data;
    cursor = page.next_cursor ?? undefined;
  } while (cursor !== undefined);
}
