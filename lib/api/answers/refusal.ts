import { z } from "zod";
import { isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { listRefusals } from "@/lib/usage";
import { text, timestamp } from "../fields";
import { type PageAnswer, pageAnswer, pageFields } from "../paging";

export const refusal = z
  .object({
    at: timestamp.describe("The start of the minute."),
    key_id: z.string().nullable(),
    operation: z.string().nullable().describe("Null for an unknown route, or a charge of plain credits."),
    code: z.string().describe("The `error` that the calls were answered with."),
    calls: z.int(),
    message: z.string().describe("What the last of them was told."),
  })
  .meta({ id: "Refusal", description: "The calls of one minute with the same key, operation and code." });

export const refusalFields = { ...pageFields, operation: text.optional(), key_id: text.optional() };

export const REFUSALS_DESCRIPTION = "The last 30 days, newest first. A call with an ended key is among them.";

export async function readRefusals(
  runtime: Runtime,
  accountId: string,
  query: z.infer<z.ZodObject<typeof refusalFields>>,
): Promise<PageAnswer<z.infer<typeof refusal>>> {
  const page = await listRefusals(runtime, accountId, { ...query, keyId: query.key_id });
  return pageAnswer(page, ({ at, keyId, operation, code, calls, message }) => {
    return { at: isoTime(at), key_id: keyId, operation, code, calls, message };
  });
}
