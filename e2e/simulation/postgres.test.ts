import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { makeSite, type Site } from "@/e2e/support/site";
import { createAccount } from "@/lib/accounts";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import { createKey, rollKey } from "@/lib/keys";
import { readSettings } from "@/lib/kit/settings";
import type { Command, CommandType, LockedCommands, ResultOf, SharedCommands } from "@/lib/ledger/commands";
import { holdId } from "@/lib/ledger/entry-id";
import { verifyLedger } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { MEMBER } from "../support/actors";
import { catalogSource, shifted } from "./catalog";
import { play } from "./play";
import { DECIMALS, type Story, stories } from "./steps";
import type { Effect, Subject } from "./subject";
import { type Edition, FIRST_EDITION, KEYS } from "./terms";

const SHARED = ["charge", "hold", "capture", "release", "extend", "back_hold", "read"];

interface Installation {
  site: Site;
  first: Runtime;
  second: Runtime;
}

/** By their pools' decimals, which cannot change once there is history. */
const installations = new Map<number, Installation>();
let time = Date.parse("2027-01-01");

beforeAll(async () => {
  for (const decimals of DECIMALS) {
    const site = await makeSite({ catalog: `${catalogSource(FIRST_EDITION, decimals)}\n` });
    // No worker runs, so Stripe is never called: the keys only let the ledger ask for top-ups.
    const payments = {
      STRIPE_SECRET_KEY: "sk_test_unused",
      STRIPE_WEBHOOK_SECRET: "whsec_unused",
      STRIPE_API_URL: site.upstream.url,
    };
    const open = () => openRuntime(readSettings({ ...site.env, ...payments, FAREBOX_LOG_LEVEL: "error" }), () => time);
    installations.set(decimals, { site, first: await open(), second: await open() });
  }
});

afterAll(async () => {
  for (const { site, first, second } of installations.values()) {
    await Promise.all([first.close(), second.close()]);
    await site.remove();
  }
});

/** Two ledgers take turns at the account, so each meets a cache that is warm, stale or cold. */
async function openSubject({ plan, start, decimals, calendar }: Story, turns: boolean[]): Promise<Subject> {
  const { first, second } = installations.get(decimals) as Installation;
  // The second ledger is not told, and has to find out.
  const publish = async (edition: Edition): Promise<void> => {
    const source = catalogSource(edition, decimals);
    await first.prisma.$transaction((tx) => publishCatalog(first, tx, { source, by: "The simulation" }));
    await first.catalogs.fresh();
  };
  await publish({ ...FIRST_EDITION, calendar });
  time = Date.parse(start);
  const { id } = await first.prisma.$transaction((tx) => createAccount(first, tx, MEMBER, { name: "Simulated", plan }));
  const keyIds = { open: "", budgeted: "", searching: "" };
  for (const name of ["open", "budgeted", "searching"] as const) {
    const { budget: units, operations } = KEYS[name];
    const budget = units === null ? undefined : shifted(units, -decimals);
    keyIds[name] = (
      await first.ledger.transact(id, (account) => createKey(account, MEMBER, { name, budget, operations }))
    ).key.id;
  }
  let turn = 0;
  let holds = 0;
  return {
    get catalog() {
      return first.catalogs.current;
    },
    publish,
    keyIds,
    newHoldId: () => holdId(id, time, String(holds++).padStart(12, "0")),
    async rollKey(now) {
      time = now;
      keyIds.budgeted = (
        await first.ledger.transact(id, (account) => rollKey(account, MEMBER, keyIds.budgeted))
      ).key.id;
    },
    run<Type extends CommandType>(command: Command<Type> & { type: Type }, now: number) {
      time = now;
      const { ledger } = turns[turn++ % turns.length] ? first : second;
      const answer = SHARED.includes(command.type)
        ? ledger.submit(id, command as Command<keyof SharedCommands>)
        : ledger.transact(id, (account) => account.apply(command as Command<keyof LockedCommands>));
      return answer as Promise<ResultOf<Type>>;
    },
    async takeEffects() {
      const { rows } = await first.db.pool.query<{ effect: Effect }>(
        `WITH j AS (DELETE FROM jobs RETURNING *), a AS (DELETE FROM alerts RETURNING *)
         SELECT jsonb_build_object('kind', kind, 'payload', payload) AS effect FROM j WHERE payload->>'accountId' = $1
         UNION ALL SELECT jsonb_build_object('alert', to_jsonb(a)) FROM a WHERE account_id = $1`,
        [id],
      );
      return rows.map(({ effect }) => effect);
    },
  };
}

test("two ledgers on PostgreSQL agree with the model after every step", { timeout: TIMEOUT }, async () => {
  const turns = fc.array(fc.boolean(), { minLength: 1, maxLength: 7 });
  await fc.assert(
    fc.asyncProperty(stories, turns, async (story, order) => play(story, await openSubject(story, order))),
    runs(60),
  );
  for (const { first } of installations.values()) expect((await verifyLedger(first)).problems).toEqual([]);
});
