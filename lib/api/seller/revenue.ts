import { z } from "zod";
import { badCursor, invalidRequest } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import {
  FIGURE_WORDS,
  type Figure,
  type Figures,
  findMonth,
  isMonth,
  listAccountRevenue,
  MONTH_FORM,
  type Month,
  readTotals,
} from "@/lib/revenue";
import { timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { sellerRoute } from "../route";

function amountsAs<Amount>(amountOf: (figure: Figure) => Amount): Amounts<Amount> {
  return {
    deferred_opening: amountOf("deferredOpening"),
    unbilled_opening: amountOf("unbilledOpening"),
    billed: amountOf("billed"),
    refunded: amountOf("refunded"),
    earned: {
      total: amountOf("earned"),
      subscriptions: amountOf("subscriptions"),
      credits_used: amountOf("creditsUsed"),
      credits_expired: amountOf("creditsExpired"),
      overage: amountOf("overage"),
    },
    deferred_closing: amountOf("deferredClosing"),
    unbilled_closing: amountOf("unbilledClosing"),
    cash: amountOf("cash"),
    tax: amountOf("tax"),
    receivable_closing: amountOf("receivableClosing"),
    recurring: {
      opening: amountOf("recurringOpening"),
      new: amountOf("recurringNew"),
      expansion: amountOf("recurringExpansion"),
      contraction: amountOf("recurringContraction"),
      churn: amountOf("recurringChurn"),
      closing: amountOf("recurringClosing"),
    },
  };
}

type Balance = `${"deferred" | "unbilled"}_${"opening" | "closing"}` | "receivable_closing";
type Amounts<Amount> = Record<Balance | "billed" | "refunded" | "cash" | "tax", Amount> & {
  earned: Record<"total" | "subscriptions" | "credits_used" | "credits_expired" | "overage", Amount>;
  recurring: Record<"opening" | "new" | "expansion" | "contraction" | "churn" | "closing", Amount>;
};

const described = amountsAs((figure) => z.string().describe(FIGURE_WORDS[figure].meaning));
const fields = {
  month: z.string(),
  from: timestamp,
  to: timestamp.describe("Not included."),
  closed: z.boolean().describe("The month has ended, so its figures never change."),
  currency: z.string(),
  ...described,
  earned: z.object(described.earned),
  recurring: z.object(described.recurring).describe("Monthly recurring revenue."),
};

const revenue = z.object(fields).meta({
  id: "Revenue",
  description:
    'Amounts are decimal text, such as "120.00". ' +
    "deferred_closing − unbilled_closing = deferred_opening − unbilled_opening + billed − refunded − earned.total.",
});

const accountRevenue = z
  .object({ account: z.string(), account_name: z.string(), external_id: z.string().nullable(), ...fields })
  .meta({ id: "AccountRevenue" });

const getRevenue = sellerRoute({
  name: "getRevenue",
  method: "GET",
  path: "/reports/revenue",
  scope: "read",
  tag: "Revenue",
  summary: "Read a month's revenue",
  description:
    "Gives the month's totals, or with `by=account` a list of the accounts that have a figure in it. " +
    "Months are in `FAREBOX_BOOKS_TIME_ZONE`, and the present one is as it stands now.",
  query: z.strictObject({
    month: z.string().refine(isMonth, MONTH_FORM).describe("Such as 2027-03."),
    by: z.enum(["account"]).optional(),
    ...pageFields,
  }),
  status: 200,
  answer: z.union([revenue, listOf(accountRevenue)]),
  async handle({ runtime, query }) {
    if (query.cursor !== undefined && !query.by) throw invalidRequest("cursor", "cursor needs by=account.");
    if (query.cursor !== undefined && !isId("acc", query.cursor)) throw badCursor();
    const month = await findMonth(runtime, query.month);
    if (!query.by) return toRevenue(month, await readTotals(runtime, month));
    return pageAnswer(await listAccountRevenue(runtime, month, query), ({ id, name, externalId, figures }) => {
      return { account: id, account_name: name, external_id: externalId, ...toRevenue(month, figures) };
    });
  },
});

function toRevenue({ name, start, end, isClosed, currency }: Month, figures: Figures): z.infer<typeof revenue> {
  const amounts = amountsAs((figure) => moneyText(figures[figure], currency));
  return { month: name, from: isoTime(start), to: isoTime(end), closed: isClosed, currency, ...amounts };
}

export const revenueRoutes = [getRevenue];
