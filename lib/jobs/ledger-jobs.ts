import { recordCheck } from "@/lib/installation/check-books";
import { pruneLedger, wakeAccounts } from "@/lib/ledger/upkeep";
import type { Jobs } from "./job";

export const ledgerJobs: Jobs = {
  handlers: [],
  tasks: [
    { name: "wake_accounts", everySeconds: 30, run: wakeAccounts },
    { name: "prune_ledger", everySeconds: 3600, run: pruneLedger },
    { name: "check_ledger", everySeconds: 6 * 3600, run: recordCheck },
  ],
};
