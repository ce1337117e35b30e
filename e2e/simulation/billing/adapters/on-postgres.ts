import { startFarebox } from "@/e2e/support/start-farebox";
import { createAccount } from "@/lib/accounts";
import { verifyLedger } from "@/lib/ledger/verify";
import { findMonth, readTotals, verifyRevenue } from "@/lib/revenue";
import { startStandIn } from "@/lib/stripe-stand-in";
import { MEMBER } from "../../../support/actors";
import { catalogSource } from "../price-list";
import type { Open } from "../subject";
import { fareboxSide, reportOf } from "./farebox-side";
import { stripeSide } from "./stripe-side";

/** A real server with its worker and webhook, on a new database, so that no story depends on another. */
export const openOnPostgres: Open = async ({ edition, start, billingMode }) => {
  let now = start;
  const standIn = await startStandIn({ delivery: "held", billingMode });
  standIn.setClock(now);
  const env = { ...standIn.env, FAREBOX_TEST_CLOCK: "", FAREBOX_LOG_LEVEL: process.env.TEST_LOG ?? "silent" };
  const farebox = await startFarebox({ catalog: catalogSource(edition), env, timeSource: () => now });
  standIn.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
  const { runtime, worker } = farebox;
  const fields = { name: "Simulated", email: "owner@example.com", plan: "free" };
  const { id } = await runtime.prisma.$transaction((tx) => createAccount(runtime, tx, MEMBER, fields));
  const side = fareboxSide(runtime, id);
  return {
    ...side,
    stripe: stripeSide(standIn, (event) => standIn.events.deliver(event)),
    setTime(time) {
      now = time;
      standIn.setClock(now);
    },
    async work() {
      await worker.tasks.startDue();
      await worker.tasks.idle();
      await worker.drain();
    },
    revenue: async (month) => reportOf(await readTotals(runtime, await findMonth(runtime, month))),
    problems: async () => [
      ...(await side.problems()),
      ...[...(await verifyLedger(runtime)).problems, ...(await verifyRevenue(runtime))].map(({ message }) => message),
    ],
    async stop() {
      await farebox.stop();
      await standIn.close();
    },
  };
};
