import fc from "fast-check";
import { expect, test } from "vitest";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { CoreSubject } from "./core-subject";
import { play, type Tally } from "./play";
import { stories } from "./steps";

const MUST_HAPPEN = `charged failed duplicate fromGrants fromOverage unpaid hold_ended account_suspended
  plan_has_no_api_access operation_not_in_plan input_cap_exceeded rate_limited too_many_in_flight over_max_credits
  key_budget_exceeded insufficient_credits top_up_pending top_up_failed spending_cap_reached threshold calls_refused
  credits_low auto_top_up_paused buy invoice waived invalid_api_key conflict onRoom debtPaid recordCharged withheld:over_max_credits
  withheld:key_budget_exceeded withheld:insufficient_credits regranted refund manyDebts trial_ended packBought key_not_allowed`.split(
  /\s+/,
);

test("the decision core agrees with the model after every step", { timeout: TIMEOUT }, async () => {
  const tally: Tally = new Map();
  await fc.assert(
    fc.asyncProperty(stories, (story) =>
      play(story, new CoreSubject(story.plan, Date.parse(story.start), {}, story.decimals, story.calendar), tally),
    ),
    runs(2000),
  );
  expect(MUST_HAPPEN.filter((what) => !tally.has(what))).toEqual([]);
});
