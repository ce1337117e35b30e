import { z } from "zod";
import type { Found } from "@/lib/accounts/reversals/find-charges";
import { orderReversal, previewReversal } from "@/lib/accounts/reversals/order-reversal";
import { readReversal } from "@/lib/accounts/reversals/read-reversals";
import { decimalsOf } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import { toCredits } from "@/lib/kit/amounts";
import { isoTime } from "@/lib/kit/time";
import { credits, optional, text, time, timestamp } from "../fields";
import { remember, sellerRoute } from "../route";
import { accountIdOf } from "./account-id";

const tag = "Charges";

const counts = {
  accounts: z.int(),
  charges: z.int(),
  credits: z.record(z.string(), credits).describe("What those charges cost, by pool."),
};

const preview = z.object(counts).meta({ id: "ReversalPreview" });

const reversal = z
  .object({
    id: z.string(),
    status: z.enum(["running", "done"]),
    ...counts,
    from: timestamp,
    to: timestamp,
    reason: z.string(),
    account: z.string().nullable(),
    key_id: z.string().nullable(),
    operation: z.string().nullable(),
    regrant: z.boolean(),
    created_at: timestamp,
  })
  .meta({ id: "Reversal", description: "A bulk reversal. Its counts are of what it has reversed so far." });

const create = sellerRoute({
  name: "createReversal",
  method: "POST",
  path: "/reversals",
  scope: "billing",
  tag,
  summary: "Reverse the charges of a span of time",
  description:
    "A job reverses each charge that cost anything and is not reversed yet. " +
    "Each account gets one line in its credit history, and its owners get one mail.",
  query: z.strictObject({
    preview: z
      .enum(["true", "false"])
      .transform((value) => value === "true")
      .optional()
      .describe("`true` only counts, and changes nothing."),
  }),
  body: z.strictObject({
    from: time.describe("Included."),
    to: time.describe("Not included."),
    reason: text.describe("Customers see it."),
    account: optional(text),
    key_id: optional(text),
    operation: optional(text),
    regrant: optional(z.boolean().describe("Gives the credits whose cycle or grant has ended as a gift.")),
  }),
  status: 202,
  answer: z.object({ id: z.string() }),
  also: { parameter: "preview", status: 200, answer: preview },
  errors: ["not_found"],
  async handle(request) {
    const { runtime, caller, query, body } = request;
    const account = body.account && (await accountIdOf(runtime, body.account));
    const order = { ...body, account, keyId: body.key_id };
    if (!query.preview)
      return { id: await orderReversal(runtime, caller, order, (tx, id) => remember(request, tx, { id })) };
    const found = await previewReversal(runtime, order);
    return toCounts(runtime.catalogs.current, found);
  },
});

const get = sellerRoute({
  name: "getReversal",
  method: "GET",
  path: "/reversals/{id}",
  scope: "read",
  tag,
  summary: "Read a bulk reversal's progress",
  status: 200,
  answer: reversal,
  async handle({ runtime, id }) {
    const report = await readReversal(runtime.prisma, id);
    const { reason, operation, regrant } = report;
    return {
      id,
      status: report.doneAt ? ("done" as const) : ("running" as const),
      ...toCounts(runtime.catalogs.current, report),
      from: isoTime(report.startsAt),
      to: isoTime(report.endsAt),
      reason,
      account: report.accountId,
      key_id: report.keyId,
      operation,
      regrant,
      created_at: isoTime(report.createdAt),
    };
  },
});

function toCounts(catalog: Catalog, { accounts, charges, units }: Found): z.infer<typeof preview> {
  const byPool = [...units].map(([pool, amount]) => [pool, toCredits(amount, decimalsOf(catalog, pool))]);
  return { accounts, charges, credits: Object.fromEntries(byPool) };
}

export const reversalRoutes = [create, get];
