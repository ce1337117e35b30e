// A sample of each kind of mail. Each is written by the function that writes the real one, so the two cannot differ.

import { invitationMail } from "@/lib/access/invitations";
import { signInMail } from "@/lib/access/sign-in-links";
import { reversalMail } from "@/lib/accounts/reversals/reversal-mail";
import { alertMail } from "@/lib/alerts/mail-alerts";
import type { Owner } from "@/lib/alerts/mail-owners";
import type { Mail } from "@/lib/kit/mail";
import type { MailKind } from "@/lib/kit/mail/kinds";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import type { AlertNotice } from "@/lib/ledger/events";
import { contextOf } from "@/lib/ledger/locked-account";
import { sampleAccount } from "@/lib/ledger/sample-account";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { planMoveMail, priceChangeMail } from "../notices/notice-mails";

const ACCOUNT_NAME = "Sample account";
const ALLOWANCE = 1000;
const TRIAL = { planName: "Pro", nextPlanName: "Free" };
const KEY = { keyId: "key_sample", keyName: "Production" };

interface Sample {
  runtime: Runtime;
  to: string;
  /** An account with an allowance of 1,000 credits, of which this many are used. */
  account(used: number): AccountView;
}

function ofAlert(used: number, write: (pool: string, view: AccountView) => AlertNotice): (sample: Sample) => Mail {
  return ({ runtime, to, account }) => {
    const view = account(used);
    const about = { name: ACCOUNT_NAME, url: `${runtime.settings.url}/dashboard` };
    return alertMail([write(view.catalog.defaultPool.id, view)], view, about, { email: to, role: "owner" });
  };
}

const SAMPLES: Record<MailKind, (sample: Sample) => Mail> = {
  // The sample's link leads to the sign-in page, and signs nobody in.
  sign_in: ({ runtime, to }) => signInMail(runtime, to, `${runtime.settings.url}/sign-in`),
  invitation: ({ runtime, to }) =>
    invitationMail(runtime, {
      id: "inv_sample",
      email: to,
      role: "member",
      accountName: ACCOUNT_NAME,
      by: "owner@example.com",
    }),
  threshold: ofAlert(800, (pool, { cycle }) => ({
    ...{ kind: "threshold", pool, percent: 80 },
    data: { drawn: "800", allowance: `${ALLOWANCE}`, remaining: "200", resetsAt: cycle.end },
  })),
  credits_low: ofAlert(800, (pool) => ({ kind: "credits_low", pool, data: { remaining: "200" } })),
  calls_refused: ofAlert(ALLOWANCE, (pool, { cycle }) => ({
    kind: "calls_refused",
    pool,
    data: { required: "5", remaining: "0", resetsAt: cycle.end },
  })),
  key_budget_reached: ofAlert(500, (pool) => ({
    kind: "key_budget_reached",
    pool,
    data: { ...KEY, line: KEY.keyId, budget: "500", spent: "500", neededUnits: 1 },
  })),
  trial_ending: ofAlert(500, (_, { now }) => ({ kind: "trial_ending", data: { ...TRIAL, endsAt: now + 3 * DAY_MS } })),
  trial_ended: ofAlert(0, () => ({ kind: "trial_ended", data: TRIAL })),
  spike: ofAlert(800, (pool, { now }) => ({
    kind: "spike",
    pool,
    data: { ...KEY, at: now, lastHour: "600", busiestHour: "40", keySpent: "590" },
  })),
  top_up_bought: ofAlert(800, (pool) => ({
    kind: "top_up_bought",
    pool,
    data: { credits: "1000", cents: 2000, automatic: true },
  })),
  top_up_failed: ofAlert(800, (pool) => ({
    kind: "top_up_failed",
    pool,
    data: { credits: "1000", cents: 2000, message: "Your card was declined." },
  })),
  spending_cap_reached: ofAlert(800, (pool) => ({
    kind: "spending_cap_reached",
    pool,
    data: { capCents: 10_000, spentCents: 10_000 },
  })),
  auto_top_up_paused: ofAlert(800, () => ({ kind: "auto_top_up_paused", data: { reason: "declined" } })),
  billing_problem: ofAlert(800, (_, { standing }) => ({
    kind: "billing_problem",
    data: {
      title: "Your plan has ended",
      message: `Its renewal was not paid, so you are now on ${standing.terms.name}.`,
    },
  })),
  price_change: (sample) => {
    const { catalog, cycle } = sample.account(0);
    const search = { kind: "operation" as const, id: "search", name: "Search" };
    const changes = [{ ...search, before: ["4 credits"], after: ["5 credits"] }];
    const usage = [{ pool: catalog.defaultPool.name, charged: "800", repriced: "1000" }];
    return priceChangeMail(sample.runtime, { at: cycle.end, changes, usage, refused: 0, unknown: 0 }, ownerOf(sample));
  },
  plan_move: (sample) => {
    const { catalog, cycle, standing } = sample.account(0);
    const { id, name } = standing.terms;
    const [before, after] = [["1,000 credits a month"], ["1,200 credits a month"]];
    const usage = [{ pool: catalog.defaultPool.name, charged: "800" }];
    return planMoveMail({ at: cycle.end, change: { kind: "plan", id, name, before, after }, usage }, ownerOf(sample));
  },
  charges_reversed: (sample) => {
    const { catalog, now } = sample.account(0);
    const order = { startsAt: new Date(now - HOUR_MS), endsAt: new Date(now), reason: "Searches gave empty answers" };
    const returned = { credits: 80, ended: 0, regranted: 0, overageDropped: 0, overageRefunded: 0 };
    return reversalMail(order, [{ pool: catalog.defaultPool, charges: 20, returned }], ownerOf(sample));
  },
};

function ownerOf({ runtime, to }: Sample): Owner {
  return { email: to, timeZone: "UTC", account: { name: ACCOUNT_NAME, url: `${runtime.settings.url}/dashboard` } };
}

/** With made-up figures, in the seller's own brand, pools and currency. */
export function sampleMail(runtime: Runtime, kind: MailKind, to: string): Mail {
  const context = contextOf(runtime, runtime.catalogs);
  return SAMPLES[kind]({ runtime, to, account: (used) => sampleAccount(context, { allowance: ALLOWANCE, used }) });
}
