import { z } from "zod";
import { blocksOf, buyCredits, checkOutPlan } from "@/lib/billing";
import { FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { poolOf } from "@/lib/metering/price-order";
import { interval } from "../answers/quote";
import { amount, optional, returnUrl, unitsOf } from "../fields";
import { type RouteRequest, remember, type Seller, sellerRoute } from "../route";

const order = z.strictObject({
  plan: optional(z.string().describe("A plan to subscribe to, for an account with no subscription.")),
  interval: optional(interval.describe("With `plan`. `month` unless given.")),
  credits: optional(amount.describe("In place of `plan`: one of the catalog's blocks, or a multiple of one.")),
  pool: optional(z.string().describe("With `credits`. The catalog's first pool unless given.")),
  pack: optional(z.string().describe("In place of `plan`: the id of one of the catalog's packs.")),
  return_url: returnUrl.describe("Where the customer goes afterwards, paid or not. It must be https: or loopback."),
});

type Request = RouteRequest<Seller, unknown, z.infer<typeof order>>;

export const createCheckout = sellerRoute({
  name: "createCheckout",
  method: "POST",
  path: "/accounts/{id}/checkouts",
  scope: "billing",
  tag: "Billing",
  summary: "Start a checkout",
  description: "Send the customer to `url`, which is Stripe's page. Nothing changes until they have paid there.",
  body: order,
  status: 201,
  answer: z.object({ url: z.string() }).meta({ id: "Checkout" }),
  errors: ["conflict", "account_suspended", "rate_limited"],
  async handle(request) {
    const { runtime, id, body } = request;
    await runtime.ledger.read(id);
    const { plan, credits, pack } = body;
    if ([plan, credits, pack].filter((given) => given !== undefined).length !== 1) {
      throw invalidRequest(pack === undefined ? "plan" : "pack", "Give one of plan, credits or pack.");
    }
    const checkout = await (plan !== undefined
      ? sellPlan(request, plan)
      : pack !== undefined
        ? sellPack(request, pack)
        : sellCredits(request));
    // No transaction can span the call to Stripe. A retry that comes before this is stored gets the same open checkout.
    return remember(request, runtime.prisma, checkout);
  },
});

function sellPlan({ runtime, caller, id, body }: Request, plan: string): Promise<{ url: string }> {
  if (body.pool !== undefined) throw invalidRequest("pool", "pool goes with credits, not with a plan.");
  return checkOutPlan(runtime, caller, { accountId: id, plan, interval: body.interval, returnUrl: body.return_url });
}

function sellPack({ runtime, caller, id, body }: Request, pack: string): Promise<{ url: string }> {
  if (body.pool !== undefined) throw invalidRequest("pool", "pool goes with credits. A pack has its own.");
  if (body.interval !== undefined) throw invalidRequest("interval", "interval goes with a plan, not with a pack.");
  return buyCredits(runtime, caller, { accountId: id, pack, requestId: newId("req"), returnUrl: body.return_url });
}

async function sellCredits({ runtime, caller, id, body }: Request): Promise<{ url: string }> {
  if (body.interval !== undefined) throw invalidRequest("interval", "interval goes with a plan, not with credits.");
  const account = await runtime.ledger.read(id);
  const pool = poolOf(account.catalog, body.pool);
  const blocks = blocksOf(account, pool, unitsOf(body.credits ?? 0, pool));
  const purchase = { accountId: id, pool: pool.id, ...blocks, requestId: newId("req"), returnUrl: body.return_url };
  return buyCredits(runtime, caller, purchase).catch((error: unknown) => {
    const isTooMany = isFareboxError(error) && error.details.parameter === "blocks";
    throw isTooMany ? new FareboxError(error.code, error.message, { parameter: "credits" }) : error;
  });
}
