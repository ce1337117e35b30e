import { RUN_BACKTEST, runBacktest } from "@/lib/admin/backtest/run-backtest";
import { CALL_OFF_MOVE, callOffAccounts, MOVE_ACCOUNTS, moveAccounts } from "@/lib/admin/catalog/move-accounts";
import { CHECK_LEDGER } from "@/lib/admin/health/ledger-checks";
import { refreshOverview } from "@/lib/admin/reports/overview";
import { recordCheck } from "@/lib/installation/check-books";
import { SELLER_EVENT } from "@/lib/ledger/events";
import { DELIVER_WEBHOOK, deliverWebhook, pruneDeliveries, queueDeliveries } from "@/lib/webhooks";
import { handle, type Jobs } from "./job";

const ONE_AT_A_TIME = { concurrency: 1, maxAttempts: 3 };

export const adminJobs: Jobs = {
  handlers: [
    handle(SELLER_EVENT, queueDeliveries),
    // These mostly wait, and one slow receiver should leave room for the others.
    handle(DELIVER_WEBHOOK, (runtime, job, { signal }) => deliverWebhook(runtime, job, signal), { concurrency: 16 }),
    handle(RUN_BACKTEST, runBacktest, ONE_AT_A_TIME),
    handle(CHECK_LEDGER, async (runtime, _, { signal }) => void (await recordCheck(runtime, signal)), ONE_AT_A_TIME),
    handle(MOVE_ACCOUNTS, (runtime, move, { signal }) => moveAccounts(runtime, move, signal), { concurrency: 1 }),
    handle(CALL_OFF_MOVE, (runtime, move, { signal }) => callOffAccounts(runtime, move, signal), { concurrency: 1 }),
  ],
  tasks: [
    { name: "refresh_overview", everySeconds: 900, run: refreshOverview },
    { name: "prune_webhook_deliveries", everySeconds: 3600, run: pruneDeliveries },
  ],
};
