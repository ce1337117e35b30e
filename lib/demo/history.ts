import { refreshBilling } from "@/lib/billing";
import { ALL_JOBS } from "@/lib/jobs";
import { Worker } from "@/lib/jobs/worker";
import { DAY_MS, floorTo, HOUR_MS, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { CAST, type Character, HISTORY_DAYS, OLDEST_DAYS, type Step } from "./cast";
import { Dice, times } from "./dice";
import { openAccount, type Stage, takeStep } from "./story";
import { type Caller, ignoreRefusal, readCaller, Traffic } from "./traffic";

/** Each moment costs a commit. Older days are only looked at as days, so they get fewer. */
const MOMENTS_A_DAY = { recent: 36, older: 4 };
const RECENT_DAYS = 4;
/** Stripe collects a renewal an hour after its period has ended. */
const RENEWAL_DELAY_MS = 2 * HOUR_MS;

/** Something that happens at one instant: a step of one account's story, or a share of everybody's daily calls. */
type Moment = { at: Instant } & ({ character: Character; step: Step | null } | { share: number });

/**
 * Plays the sample accounts' lives through the ledger, from its last entry until `until`, and gives the number of
 * days played. All that it needs to go on is in the database, so a start that was interrupted loses nothing.
 */
export async function playHistory(stage: Stage, until: Instant, setTime: (at: Instant) => void): Promise<number> {
  const { runtime, stripe } = stage;
  const { prisma, outbox } = runtime;
  const origin = (await prisma.catalogVersion.findUniqueOrThrow({ where: { version: 1 } })).publishedAt.getTime();
  const from = (await prisma.entry.aggregate({ _max: { at: true } }))._max.at?.getTime() ?? origin;
  const callsFrom = Math.max(from, until - HISTORY_DAYS * DAY_MS);
  const moments = [...storyMoments(origin), ...callMoments(callsFrom, until)]
    .filter(({ at }) => at > from && at < until)
    .sort((a, b) => a.at - b.at);

  const traffic = await Traffic.open(stage);
  const worker = new Worker(runtime, ALL_JOBS);
  let jobsWaiting = false;
  outbox.onWake(() => {
    jobsWaiting = true;
  });
  const callers = new Map<Character, Caller>();
  let renewalAt = 0;
  const moveTo = async (at: Instant): Promise<void> => {
    setTime(at);
    stripe.setClock(new Date(at));
    if (at < renewalAt) return;
    renewalAt = await renewSubscriptions(stage, at);
    for (const character of CAST) {
      const account = await prisma.account.findUnique({ where: { externalId: character.id }, select: { id: true } });
      if (account) callers.set(character, await readCaller(stage, character, account.id));
    }
  };

  for (const moment of moments) {
    await moveTo(moment.at);
    if ("share" in moment) {
      const make = (caller: Caller): Promise<void> => {
        const { id } = caller.character;
        const busyness = 0.55 + 0.9 * new Dice(`${id} ${floorTo(moment.at, DAY_MS)}`).next();
        return traffic.make(caller, moment.share * busyness, new Dice(`${id} calls ${moment.at}`));
      };
      await Promise.all([...callers.values()].map(make));
    } else {
      const accountId = callers.get(moment.character)?.accountId ?? (await openAccount(stage, moment.character));
      const caller = moment.step?.does === "run_away" && callers.get(moment.character);
      if (caller) await traffic.runAway(caller, (minutes) => setTime(moment.at + minutes * MINUTE_MS));
      else if (moment.step) await takeStep(stage, accountId, moment.step).catch(ignoreRefusal);
      renewalAt = 0;
    }
    if (jobsWaiting) await worker.drain();
    jobsWaiting = false;
    // Farebox has asked for what these events would tell it, so they need not be worked through after the start.
    for (const { id } of stripe.events.takeHeld()) delete stripe.records.events[id];
  }
  await moveTo(until);
  return Math.round((until - callsFrom) / DAY_MS);
}

/** Gives the time of the next renewal. */
async function renewSubscriptions({ runtime }: Stage, now: Instant): Promise<Instant> {
  const { subscription } = runtime.prisma;
  const ended = new Date(now - RENEWAL_DELAY_MS);
  for (const { accountId } of await subscription.findMany({ where: { paidThrough: { lte: ended } } })) {
    await refreshBilling(runtime, accountId);
  }
  const next = await subscription.aggregate({ where: { paidThrough: { gt: ended } }, _min: { paidThrough: true } });
  return (next._min.paidThrough?.getTime() ?? Infinity) + RENEWAL_DELAY_MS;
}

/** `origin` is when the demo's catalog was published, `OLDEST_DAYS` before its first start. */
function storyMoments(origin: Instant): Moment[] {
  const dayOf = (daysAgo: number): Instant => origin + (OLDEST_DAYS - daysAgo) * DAY_MS;
  return CAST.flatMap((character) => [
    { at: dayOf(character.openedDaysAgo) + HOUR_MS / 4, character, step: null },
    ...character.steps.map((step) => ({ at: dayOf(step.daysAgo) + HOUR_MS / 2, character, step })),
  ]);
}

/** Calls follow the working day and the working week. */
function callMoments(from: Instant, until: Instant): Moment[] {
  const moments: Moment[] = [];
  for (let day = floorTo(from, DAY_MS); day < until; day += DAY_MS) {
    const dice = new Dice(`day ${day}`);
    const count = until - day > RECENT_DAYS * DAY_MS ? MOMENTS_A_DAY.older : MOMENTS_A_DAY.recent;
    const weight = new Date(day).getUTCDay() % 6 === 0 ? 0.4 : 1.24;
    for (const part of times(count, (index) => (index + dice.next()) / count)) {
      const busiestAt15 = 1 + 0.7 * Math.cos(2 * Math.PI * (part - 15 / 24));
      const at = day + Math.floor(part * DAY_MS);
      if (at > from) moments.push({ at, share: (weight * busiestAt15) / count });
    }
  }
  return moments;
}
