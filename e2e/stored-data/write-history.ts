import { MEMBER } from "@/e2e/support/actors";
import type { Customer } from "@/e2e/support/client";
import { expected } from "@/e2e/support/http";
import type { TestFarebox } from "@/e2e/support/start-farebox";
import {
  addMembers,
  createServiceKey,
  inviteMember,
  inviteStaff,
  removeMember,
  SCOPES,
  sendSignInLink,
} from "@/lib/access";
import { ensureUser } from "@/lib/access/users";
import { grantCredits, signInUser } from "@/lib/accounts";
import { setSupportLimit } from "@/lib/accounts/support-limit";
import { startBacktest } from "@/lib/admin/backtest/run-backtest";
import { readDraft, saveDraft } from "@/lib/admin/catalog/catalog-draft";
import { setMailSent } from "@/lib/admin/mails/manage-mails";
import { saveAlertSettings } from "@/lib/alerts";
import { adminActor, memberActor } from "@/lib/audit";
import { applyMove, buyCredits, changePlan, refreshBilling, setAutoTopUp, setInvoiceDetails } from "@/lib/billing";
import type { StandIn } from "@/lib/stripe-stand-in";
import { addEndpoint, updateEndpoint } from "@/lib/webhooks";
import type { Fixture } from "./fixture";

export const CATALOG = `
format: 1
currency: usd
pools: { api: { name: API credits }, pages: { name: Pages, decimals: 2 } }
signup_plan: free
duplicate_window_seconds: 300
top_ups: { blocks: [100], expire: { months: 3 } }
packs: { week: { name: One week, credits: { api: 300 }, price: "6.00", expire: { days: 7 } } }
plans:
  free: { name: Free, price: "0", allowance: { api: 50 } }
  grow:
    name: Grow
    price: "20.00"
    allowance: { api: 100, pages: 10 }
    top_up_rate: { api: "0.10" }
    rollover: { api: { max: 150 } }
    trial: { days: 14, allowance: { api: 40 } }
  postpaid: { name: Postpaid, allowance: { api: 20 }, overage: { api: { rate: "0.008", max: 5000 } } }
  rolling: { name: Rolling, cycle: rolling-30d, allowance: { api: 100 }, credit_rate_limits: { api: { day: 90 } } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { size: { type: int, default: 5 } }
    outputs: { items: { count: items, at_most: size } }
    price: { base: 10, variable: items }
`;

const OWNER = "owner@example.com";

/** Two months of a small installation, which leaves a row in every table. */
export async function writeHistory(farebox: TestFarebox, stripe: StandIn): Promise<Fixture["open"]> {
  const { runtime, worker } = farebox;
  const admin = adminActor({ email: "admin@example.com" });
  const post = async (path: string, body: object, headers = {}) => {
    const answer = await farebox.seller("POST", path, body, headers);
    return expected(answer.status === 200 ? 200 : 201, answer);
  };
  const goTo = async (time: string): Promise<void> => {
    await worker.drain();
    stripe.setClock(time);
    await farebox.setClock(time);
  };
  const search = (customer: Customer, size: number, status = 200) =>
    customer.call("GET", `/search?size=${size}`, { reply: { status, body: { items: [1, 2] } } });

  await goTo("2027-01-31T09:30:00Z");
  const hook = { url: farebox.upstream.url, events: ["account.created"], enabled: true };
  const endpoint = await addEndpoint(runtime, admin, hook);
  await createServiceKey(runtime, admin, { name: "Backend", scopes: SCOPES });
  await signInUser(runtime, await ensureUser(runtime.prisma, "trial@example.com"), "a session's token");
  await sendSignInLink(runtime, OWNER, null);

  const paying = await farebox.customer("free", { name: "Paying Example", email: OWNER, external_id: "007" });
  const accountId = paying.id;
  const checkout = await changePlan(runtime, MEMBER, { accountId, plan: "grow" });
  if (checkout.outcome === "redirect") stripe.pay(checkout.url);
  await refreshBilling(runtime, accountId);
  stripe.pay((await buyCredits(runtime, MEMBER, { accountId, pool: "api", block: 100, requestId: "first" })).url);
  await refreshBilling(runtime, accountId);
  await setAutoTopUp(runtime, MEMBER, {
    accountId,
    capCents: 5000n,
    pools: [{ pool: "api", block: 100, threshold: "5" }],
  });
  await saveAlertSettings(runtime, MEMBER, accountId, { thresholds: [10], addresses: ["finance@example.com"] });
  for (const [size, status] of [[5], [5], [6, 500]]) await search(paying, size as number, status);
  await post("/charges", { account: accountId, credits: "0.25", pool: "pages" });

  const rolling = await farebox.customer("rolling", { name: "Rolling Example", used: { api: 15 } });
  // Its cycles end on the 2nd, so the move that is left open below falls due on 2 March.
  const postpaid = await farebox.customer("postpaid", {
    name: "Postpaid Example",
    overage_without_card: true,
    created_at: "2027-01-02",
  });
  const closed = await farebox.customer("free", { name: "Closed Example" });
  await post(`/accounts/${closed.id}/close`, {});

  // These credits end in February, which leaves March's revenue as it is in every release's history.
  await goTo("2027-02-03T08:00:00Z");
  const prepaid = await farebox.customer("free", { name: "Prepaid Example", email: "buyer@example.com" });
  const ending = { credits: 500, expires_at: "2027-02-20" };
  const details = { name: "Prepaid Example Ltd", line1: "1 Example Road", line2: "", city: "Leeds", state: "" };
  await setInvoiceDetails(runtime, MEMBER, prepaid.id, {
    ...details,
    postalCode: "LS1 1AA",
    country: "GB",
    taxId: "",
  });
  stripe.pay((await buyCredits(runtime, MEMBER, { accountId: prepaid.id, pack: "week", requestId: "pack" })).url);
  await refreshBilling(runtime, prepaid.id);
  const invoice = { amount: "40.00", days_until_due: 30, purchase_order: "PO-1", grant_on: "issue" };
  await post(`/accounts/${prepaid.id}/invoices`, { ...ending, ...invoice });
  const paid = { amount: "35.00", reference: "TRF-1" };
  await post(`/accounts/${prepaid.id}/grants`, { ...ending, reason: "Order 1", paid });
  await post("/charges", { account: prepaid.id, credits: 420 });
  await post("/charges", { account: prepaid.id, credits: 30 });
  await goTo("2027-02-03T10:00:00Z");
  const outage = { from: "2027-02-03T08:00:00Z", to: "2027-02-03T09:00:00Z", reason: "An outage" };
  expected(202, await farebox.seller("POST", "/reversals", outage));

  await goTo("2027-03-01T12:00:00Z");
  await post(`/accounts/${prepaid.id}/trial`, { plan: "grow" });
  await post(`/accounts/${prepaid.id}/portal-sessions`, { role: "owner", email: "buyer@example.com" });
  const leaver = await ensureUser(runtime.prisma, "leaver@example.com");
  await runtime.prisma.$transaction((tx) => addMembers(tx, prepaid.id, [{ email: leaver.email }]));
  await removeMember(runtime, MEMBER, prepaid.id, leaver.id);
  await inviteStaff(runtime, admin, "support@example.com", "support");
  await setSupportLimit(runtime, admin, "api", "100");
  const support = { ...adminActor({ email: "support@example.com" }), grantsLimited: true };
  await runtime.ledger.transact(prepaid.id, (account) =>
    grantCredits(account, support, { credits: 5, reason: "Sorry" }),
  );
  await setMailSent(runtime, admin, "top_up_bought", false);
  await refreshBilling(runtime, accountId);
  await inviteMember(runtime, memberActor({ email: OWNER }), { accountId, email: "team@example.com", role: "member" });
  await sendSignInLink(runtime, OWNER, null);
  await search(paying, 7);
  await search(rolling, 200);
  await post("/charges", { account: postpaid.id, credits: 1270 });
  await post(`/charges/${(await post("/charges", { account: rolling.id, credits: 9 })).id}/reverse`, {});
  await post(`/accounts/${rolling.id}/grants`, {
    credits: 3_000_000_000,
    reason: "Goodwill",
    expires_at: "2028-01-01",
  });
  await post(`/accounts/${rolling.id}/take-backs`, { credits: 1, reason: "One too many" });
  const key = "a-key-from-before-farebox";
  await post(`/accounts/${rolling.id}/keys`, { name: "Brought along", key, budget: 80 });
  const hold = await post("/holds", { api_key: key, operation: "search" });
  const charge = await post("/charges", { account: rolling.id, credits: 4 }, { "idempotency-key": "fixture" });
  await runtime.ledger.transact(postpaid.id, (account) => applyMove(account, "free"));

  // The draft prices by an input that was never recorded, so the backtest has gaps too.
  const draft = CATALOG.replace("inputs: {", "inputs: { depth: { type: int },").replace("base: 10", "base: depth");
  await saveDraft(runtime, admin, await readDraft(runtime), draft);
  await goTo("2027-03-01T12:01:00Z");
  await startBacktest(runtime, admin);
  await worker.drain();
  const rise = CATALOG.replace("base: 10", "base: 12");
  const yaml = { "content-type": "application/yaml" };
  expected(202, await farebox.seller("PUT", "/catalog?effective_at=2027-04-01T00:00:00Z", rise, yaml));
  await runtime.ledger.refusals.flush();
  for (const task of ["close_months", "check_ledger", "refresh_overview", "fetch_missed_stripe_events"]) {
    await worker.tasks.run(task);
  }
  await worker.drain();
  await updateEndpoint(runtime, admin, endpoint.id, { ...hook, enabled: false });
  await worker.stop();
  // With the worker stopped, the mail of this alert stays in the outbox.
  await post("/charges", { account: accountId, credits: 70 });
  return { account: rolling.id, key, hold: hold.id, charge: charge.id, scheduled: postpaid.id };
}
