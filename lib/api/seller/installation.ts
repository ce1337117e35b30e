import { z } from "zod";
import { recordAudit } from "@/lib/audit";
import { recordCheck } from "@/lib/installation/check-books";
import { setTestClock } from "@/lib/installation/set-test-clock";
import { isoTime } from "@/lib/kit/time";
import { time, timestamp } from "../fields";
import { sellerRoute } from "../route";

const tag = "Installation";

const verify = sellerRoute({
  name: "verifyLedger",
  method: "GET",
  path: "/verify",
  scope: "read",
  tag,
  summary: "Check the ledger",
  description:
    "Works out balances, holds and rollups again from every entry, and compares them with what is stored. " +
    "It also compares each paid payment with what it bought, and each subscription with its account's timeline, " +
    "and works out each closed month's revenue again.",
  status: 200,
  answer: z.object({
    ok: z.boolean(),
    accounts: z.int(),
    problems: z
      .array(z.object({ account: z.string(), check: z.string(), message: z.string(), mend: z.string().optional() }))
      .describe("The first 100."),
  }),
  handle: ({ runtime }) => recordCheck(runtime),
});

const setClock = sellerRoute({
  name: "setClock",
  method: "PUT",
  path: "/clock",
  scope: "accounts",
  tag,
  summary: "Set the test clock",
  description: "Only with `FAREBOX_TEST_CLOCK=1`. Time stands at `now`, for every process, until it is set again.",
  body: z.strictObject({ now: time }),
  status: 200,
  answer: z.object({ now: timestamp }),
  errors: ["not_found"],
  async handle({ runtime, caller, body }) {
    await setTestClock(runtime, body.now);
    const now = isoTime(body.now);
    const change = { action: "system.clock_set", summary: `Set the test clock to ${now}` } as const;
    await recordAudit(runtime.prisma, caller, body.now, change);
    return { now };
  },
});

export const installationRoutes = [verify, setClock];
