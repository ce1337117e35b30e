import { SAMPLE_USERS } from "@/lib/access";
import { createAccount, giveSignupCredits, grantCredits, reverseCharge, startTrial } from "@/lib/accounts";
import { dismissAlert, listOpenAlerts } from "@/lib/alerts";
import { adminActor } from "@/lib/audit";
import { buyCredits, changePlan, invoiceCredits, readBilling, refreshBilling, setAutoTopUp } from "@/lib/billing";
import { createKey } from "@/lib/keys";
import { newId } from "@/lib/kit/ids";
import { addMonths, DAY_MS } from "@/lib/kit/time";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import type { StandIn } from "@/lib/stripe-stand-in";
import { listRequests } from "@/lib/usage";
import type { Character, Step } from "./cast";
import { CUSTOMER, demoKey } from "./first-call";
import type { SampleApi } from "./sample-api";

const ADMIN = adminActor({ email: SAMPLE_USERS.admin });

export interface Stage {
  runtime: Runtime;
  api: SampleApi;
  stripe: StandIn;
}

export function openAccount({ runtime, api }: Stage, character: Character): Promise<string> {
  const { id, name, owners, members = [], keys, negotiated } = character;
  const terms = negotiated
    ? { plan: api.sample.plans.negotiated, overrides: api.sample.negotiatedTerms }
    : { plan: api.preset.signupPlan };
  return runtime.prisma.$transaction(async (tx) => {
    const account = await createAccount(runtime, tx, CUSTOMER, {
      name,
      email: owners[0],
      externalId: id,
      ...terms,
      members: [...owners.map((email) => ({ email, role: "owner" as const })), ...members.map((email) => ({ email }))],
    });
    await giveSignupCredits(runtime, account);
    for (const [index, name] of keys.entries()) {
      await createKey(account, CUSTOMER, { name, key: index === 0 ? demoKey(runtime, account.id, 0) : undefined });
    }
    return account.id;
  });
}

/** Takes the step as the customer or the admin would. One that the preset has no terms for is left out. */
export async function takeStep(stage: Stage, accountId: string, step: Step): Promise<void> {
  const { runtime, api, stripe } = stage;
  const view = await runtime.ledger.read(accountId);
  const { prepaid, trial, commitment, plans } = api.sample;
  const topUp = prepaid ? { pool: view.catalog.defaultPool.id, pack: prepaid.packs.small } : topUpOf(view);
  if (step.does === "subscribe" && prepaid) {
    const isLarge = step.plan === "large";
    await buy(stage, accountId, { pack: isLarge ? prepaid.packs.large : prepaid.packs.small }, step);
    if (!isLarge) await takeStep(stage, accountId, { ...step, does: "auto_top_up", capCents: 10_000n });
  } else if (step.does === "start_trial" && trial) {
    await runtime.ledger.transact(accountId, (account) => startTrial(runtime, account, CUSTOMER, plans.large));
  } else if (step.does === "commit" && commitment) {
    const terms = { daysUntilDue: 30, purchaseOrder: "PO-2041", grantOn: "issue" as const };
    const order = { ...commitment, ...terms, paymentId: newId("pay"), expiresAt: addMonths(view.now, 12) };
    await runtime.ledger.transact(accountId, (account) => invoiceCredits(runtime, account, ADMIN, order));
    await refreshBilling(runtime, accountId);
  } else if (step.does === "pay_invoice") {
    for (const { invoiceUrl } of (await readBilling(runtime, accountId)).unpaid) if (invoiceUrl) stripe.pay(invoiceUrl);
    await refreshBilling(runtime, accountId);
  } else if (step.does === "subscribe") {
    const change = await changePlan(runtime, CUSTOMER, { accountId, plan: api.sample.plans[step.plan] });
    if (change.outcome === "redirect") stripe.pay(change.url);
    await refreshBilling(runtime, accountId);
  } else if (step.does === "buy_credits" && topUp) {
    await buy(stage, accountId, topUp, step);
  } else if (step.does === "auto_top_up" && topUp) {
    await setAutoTopUp(runtime, CUSTOMER, {
      accountId,
      capCents: step.capCents,
      pools: [{ ...topUp, threshold: step.threshold }],
    });
  } else if (step.does === "read_alerts") {
    for (const { id } of await listOpenAlerts(runtime, view)) await dismissAlert(runtime, accountId, id, "owner");
  } else if (step.does === "get_gift") {
    const gift = { credits: 250, reason: "For the outage last week", expiresAt: view.now + 60 * DAY_MS };
    await runtime.ledger.transact(accountId, (account) => grantCredits(account, ADMIN, gift));
  } else if (step.does === "get_reversal") {
    const [charge] = (await listRequests(runtime, accountId, { outcome: "served", limit: 1 })).items;
    const reversal = charge && { entryId: charge.id, reason: "The answer was out of date" };
    if (reversal) await runtime.ledger.transact(accountId, (account) => reverseCharge(account, ADMIN, reversal));
  }
}

async function buy(
  { runtime, stripe }: Stage,
  accountId: string,
  credits: { pack: string } | { pool: string; block: number },
  { daysAgo }: Step,
): Promise<void> {
  const { url } = await buyCredits(runtime, CUSTOMER, { accountId, ...credits, requestId: `demo-${daysAgo}` });
  if (url.startsWith(stripe.url)) stripe.pay(url);
  await refreshBilling(runtime, accountId);
}

function topUpOf({ catalog, standing }: AccountView): { pool: string; block: number } | null {
  const [pool, block] = [catalog.defaultPool.id, catalog.topUps.blocks[1]];
  return block && standing.terms.topUpRate.has(pool) ? { pool, block } : null;
}
