import type { Actor } from "@/lib/audit";
import { checkedPlan } from "@/lib/catalog/overrides";
import type { Catalog } from "@/lib/catalog/types";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { plainSource } from "./catalog-draft";
import { editPlanSource } from "./edit-source";
import { orderMove, queueMove } from "./move-accounts";
import { publish } from "./publish-draft";

export interface Retirement {
  plan: string;
  /** The plan to which its accounts move. Without one, they stay and its subscribers go on paying. */
  to?: string;
  /** The live version that the admin was shown. */
  liveVersion: number;
}

/** Publishes the live catalog with the plan hidden and unpriced, and in the same commit orders its accounts' move. */
export async function retirePlan(runtime: Runtime, actor: Actor, order: Retirement): Promise<Catalog> {
  const { plan, to, liveVersion } = order;
  const shown = await runtime.catalogs.at(liveVersion);
  const { name, priceCents } = checkedPlan(shown, plan);
  if (plan === shown.signupPlan) {
    throw new FareboxError("conflict", "New accounts start on this plan. First publish another as signup_plan.");
  }
  if (to !== undefined && (to === plan || !shown.plans.has(to))) throw invalidRequest("to", "Choose another plan.");
  if (priceCents === null) {
    if (to === undefined) throw new FareboxError("conflict", `${name} is not sold. Choose a plan for its accounts.`);
    await orderMove(runtime, actor, { plan, to, version: liveVersion });
    return runtime.catalogs.current;
  }
  const source = editPlanSource(plainSource(shown.source), plan, {
    price: undefined,
    yearly_price: undefined,
    hidden: true,
  });
  const publication = { source, note: `Retired the plan ${plan}`, basedOn: liveVersion };
  return publish(runtime, actor, publication, "catalog.plan_retired", async (tx) => {
    if (to !== undefined) await queueMove(runtime, tx, actor, { plan, to, version: liveVersion + 1 });
  });
}
