import { z } from "zod";
import { extendTrial, startTrial } from "@/lib/accounts";
import { MAX_TRIAL_DAYS } from "@/lib/catalog/terms/trial";
import { account, lockedToAccount } from "../answers/account";
import { remember, sellerRoute } from "../route";

const common = { method: "POST", scope: "billing", tag: "Accounts", answer: account } as const;

const start = sellerRoute({
  ...common,
  name: "startTrial",
  path: "/accounts/{id}/trial",
  summary: "Start a trial",
  description:
    "The account is on the plan at once, with no card, and falls to the sign-up plan at `trial_ends_at` unless it " +
    "subscribes. It gets 409 if it or an owner's mailbox has had a trial, or if it is on a plan with a price.",
  body: z.strictObject({ plan: z.string().describe("A plan that has `trial` in the catalog.") }),
  status: 201,
  errors: ["conflict", "account_suspended"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      await startTrial(request.runtime, locked, request.caller, request.body.plan);
      return remember(request, locked.tx, await lockedToAccount(locked));
    }),
});

const extend = sellerRoute({
  ...common,
  name: "extendTrial",
  path: "/accounts/{id}/trial/extend",
  summary: "Extend a trial",
  description: "Moves the end of a running trial. Its allowance, and what it has used, stay as they are.",
  body: z.strictObject({ days: z.int().min(1).max(MAX_TRIAL_DAYS).describe("Added to the present end.") }),
  status: 200,
  errors: ["conflict"],
  handle: (request) =>
    request.runtime.ledger.transact(request.id, async (locked) => {
      await extendTrial(request.runtime, locked, request.caller, request.body.days);
      return remember(request, locked.tx, await lockedToAccount(locked));
    }),
});

export const trialRoutes = [start, extend];
