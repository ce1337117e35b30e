"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { z } from "zod";
import { checkedCents, checkedNumber } from "@/components/portal/billing/typed-amounts";
import { withAccount } from "@/lib/access/account-links";
import { startOwnTrial } from "@/lib/accounts";
import { memberAction } from "@/lib/auth";
import {
  buyCredits,
  cancelSubscription,
  changePlan,
  keepPlan,
  openBillingPortal,
  type PlanOutcome,
  saveCard,
  setAutoTopUp,
  setInvoiceDetails,
  setOverageCeiling,
  turnOffAutoTopUp,
} from "@/lib/billing";
import { isFareboxError } from "@/lib/kit/errors";

const nothing = z.object({});
const quoted = z.object({ quote: z.string("Reload the page and try again.") });
const cents = z
  .string()
  .regex(/^\d{1,15}$/, "Reload the page and try again.")
  .transform(BigInt);
const count = z
  .string()
  .regex(/^\d{1,15}$/, "Give a whole number.")
  .transform(Number);

/** The page is drawn again after a refusal, so that the open dialog shows the quote that holds now. */
function showAfresh(error: unknown): never {
  if (isFareboxError(error)) refresh();
  throw error;
}

async function follow(confirmation: Promise<PlanOutcome>): Promise<void> {
  const result = await confirmation.catch(showAfresh);
  if (result.outcome === "redirect") redirect(result.url);
}

export const changePlanAction = memberAction(
  "owner",
  quoted.extend({
    plan: z.string(),
    interval: z.enum(["month", "year"]),
    when: z.enum(["now", "next_period"]).optional(),
    agreeToRates: z.stringbool().optional(),
  }),
  (choice, { runtime, accountId, actor }) => follow(changePlan(runtime, actor, { ...choice, accountId })),
);

export const cancelPlanAction = memberAction("owner", quoted, ({ quote }, { runtime, accountId, actor }) =>
  follow(cancelSubscription(runtime, actor, accountId, quote)),
);

export const keepPlanAction = memberAction("owner", quoted, ({ quote }, { runtime, accountId, actor }) =>
  follow(keepPlan(runtime, actor, accountId, quote)),
);

export const saveCardAction = memberAction("owner", nothing, async (_, { runtime, accountId, actor }) =>
  redirect((await saveCard(runtime, actor, accountId)).url),
);

export const openPortalAction = memberAction("owner", nothing, async (_, { runtime, accountId }) =>
  redirect((await openBillingPortal(runtime, accountId)).url),
);

export const buyCreditsAction = memberAction(
  "owner",
  z.object({ pool: z.string(), block: count, blocks: count, requestId: z.string(), shownCents: cents }),
  async (purchase, { runtime, accountId, actor }) =>
    redirect((await buyCredits(runtime, actor, { ...purchase, accountId }).catch(showAfresh)).url),
);

export const buyPackAction = memberAction(
  "owner",
  z.object({ pack: z.string(), requestId: z.string(), shownCents: cents }),
  async (purchase, { runtime, accountId, actor }) =>
    redirect((await buyCredits(runtime, actor, { ...purchase, accountId }).catch(showAfresh)).url),
);

export const startTrialAction = memberAction(
  "owner",
  z.object({ plan: z.string() }),
  async ({ plan }, { runtime, accountId, actor }) => {
    await startOwnTrial(runtime, actor, accountId, plan);
    redirect(withAccount("/dashboard", accountId));
  },
);

/** Each pool has its own fields: `block:POOL`, which is a size or `pack:ID`, and `threshold:POOL`. */
export const setAutoTopUpAction = memberAction(
  "owner",
  z.object({ cap: z.string(), quote: z.string() }).catchall(z.string()),
  async (fields, { runtime, accountId, actor }) => {
    const { pools, currency } = runtime.catalogs.current;
    const capCents = checkedCents("cap", fields.cap, currency);
    const chosen = [...pools.keys()].flatMap((pool) => {
      const [block, threshold] = [fields[`block:${pool}`], fields[`threshold:${pool}`]];
      if (!block) return [];
      const size = block.startsWith("pack:") ? { pack: block.slice("pack:".length) } : { block: Number(block) };
      return { pool, ...size, threshold: threshold && checkedNumber(`threshold:${pool}`, threshold) };
    });
    await setAutoTopUp(runtime, actor, { accountId, capCents, pools: chosen, quote: fields.quote }).catch(showAfresh);
  },
);

export const turnOffAutoTopUpAction = memberAction("owner", nothing, (_, { runtime, accountId, actor }) =>
  turnOffAutoTopUp(runtime, actor, accountId),
);

export const setOverageCeilingAction = memberAction(
  "owner",
  z.object({ pool: z.string(), credits: z.string().optional() }),
  async ({ pool, credits }, { runtime, accountId, actor }) => {
    await setOverageCeiling(runtime, actor, {
      accountId,
      pool,
      credits: credits ? checkedNumber("credits", credits) : null,
    });
    return { message: "Your ceiling is saved." };
  },
);

const line = z.string().default("");

export const setInvoiceDetailsAction = memberAction(
  "owner",
  z.object({
    name: z.string(),
    line1: line,
    line2: line,
    city: line,
    state: line,
    postal_code: line,
    country: line,
    tax_id: line,
  }),
  async ({ postal_code: postalCode, tax_id: taxId, ...rest }, { runtime, accountId, actor }) => {
    await setInvoiceDetails(runtime, actor, accountId, { ...rest, postalCode, taxId });
    return { message: "Saved." };
  },
);
