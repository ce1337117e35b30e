import { z } from "zod";
import { listStatements, type PaidStatement } from "@/lib/billing";
import { toCredits } from "@/lib/kit/amounts";
import type { JsonNumber } from "@/lib/kit/json";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import { poolOf } from "@/lib/metering/price-order";
import type { Group } from "@/lib/usage/read-series";
import { credits, timeOrNull, timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { sellerRoute } from "../route";

const groups = z
  .array(z.object({ id: z.string().nullable(), credits, calls: z.int() }))
  .describe("An imported account's opening balance has the id `earlier usage`.");

const payment = z.object({
  id: z.string(),
  kind: z.enum(["plan", "credits", "overage"]),
  description: z.string(),
  amount: z.string().describe('Such as "100.00". Once paid, it has tax in it and refunds taken off.'),
  currency: z.string(),
  paid_at: timestamp.nullable().describe("Null while it is owed."),
  invoice_number: z.string().nullable(),
});

const statement = z
  .object({
    id: z.string(),
    pool: z.string(),
    from: timestamp,
    to: timestamp.describe("Not included. For the present period it lies in the future."),
    plan_name: z.string().describe("The plan at the period's end."),
    unlimited: z.boolean().describe("The allowance is unlimited, so what it added is what was used of it."),
    opening: credits,
    added: credits,
    added_by: z
      .object({ allowance: credits, bought: credits, gifted: credits, overage: credits })
      .describe("On a rolling plan, `allowance` is what came back."),
    charged: credits,
    given_back: credits.meta({
      type: "number",
      description: "The period's charges that were reversed, then or later.",
    }),
    used: credits.meta({ type: "number", description: "`charged` less `given_back`." }),
    taken_back: credits,
    expired: credits,
    closing: credits,
    by_operation: groups,
    by_key: groups,
    payments: z.array(payment).describe("Those that are for no single pool are on the first pool's statement."),
  })
  .meta({
    id: "Statement",
    description: "One pool in one period: opening + added − used − taken_back − expired = closing.",
  });

const listAccountStatements = sellerRoute({
  name: "listStatements",
  method: "GET",
  path: "/accounts/{id}/statements",
  scope: "read",
  tag: "Usage",
  summary: "List an account's statements",
  description:
    "One for each cycle and pool, or on a rolling plan each calendar month in UTC. The present one is first.",
  query: z.strictObject({ ...pageFields, pool: z.string().optional().describe("Every pool unless given.") }),
  status: 200,
  answer: listOf(statement),
  async handle({ runtime, id, query }) {
    const view = await runtime.ledger.read(id);
    const pool = query.pool === undefined ? undefined : poolOf(view.catalog, query.pool);
    return pageAnswer(await listStatements(runtime, view, { ...query, pool }), toStatement);
  },
});

function toStatement(stated: PaidStatement): z.infer<typeof statement> {
  const { id, period, pool, unlimited } = stated;
  const { allowance, bought, gifted, overage } = stated.added;
  const amount = (units: bigint): JsonNumber => toCredits(units, pool.decimals);
  const toGroup = ({ id, units, calls }: Group): z.infer<typeof groups>[number] => ({
    id: id || null,
    credits: amount(units),
    calls,
  });
  return {
    id,
    pool: pool.id,
    from: isoTime(period.from),
    to: isoTime(period.to),
    plan_name: period.terms.planName,
    unlimited,
    opening: amount(stated.opening),
    added: amount(allowance + bought + gifted + overage),
    added_by: {
      allowance: amount(allowance),
      bought: amount(bought),
      gifted: amount(gifted),
      overage: amount(overage),
    },
    charged: amount(stated.charged),
    given_back: amount(stated.givenBack),
    used: amount(stated.used),
    taken_back: amount(stated.takenBack),
    expired: amount(stated.expired),
    closing: amount(stated.closing),
    by_operation: stated.byOperation.map(toGroup),
    by_key: stated.byKey.map(toGroup),
    payments: stated.costs.map(({ kind, cents, payment: { id, description, currency, paidAt, invoiceNumber } }) => ({
      id,
      kind,
      description,
      currency,
      paid_at: timeOrNull(paidAt),
      invoice_number: invoiceNumber,
      amount: moneyText(cents, currency),
    })),
  };
}

export const statementRoutes = [listAccountStatements];
