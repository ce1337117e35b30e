import { deepStrictEqual } from "node:assert";
import { isFareboxError } from "@/lib/kit/errors";
import type { Charged } from "@/lib/ledger/commands";
import type { Hold as LedgerHold } from "@/lib/ledger/types";
import { inCredits, shifted } from "./catalog";
import { amount, callOf, costOf, figuresOf, receiptOf } from "./commands";
import { checkThresholds } from "./model/alerts";
import { Books, type Charge, type Grant, type Hold } from "./model/books";
import { comesBackAt, DAY } from "./model/calendar";
import * as calls from "./model/calls";
import { forgive, refund, reverse, takeBack } from "./model/corrections";
import { changePlan, close, endTrial, moveAnchor, passTime, startTrial } from "./model/time";
import { pauseIfRateRose } from "./model/top-ups";
import * as ledger from "./plan-changes";
import type { Moment, Step, Story } from "./steps";
import { inWords, type Subject, topUpsIn } from "./subject";
import { BLOCK, POOLS, type PoolId, packIn } from "./terms";

/** How often each kind of thing happened, to show that the stories reach it. */
export type Tally = Map<string, number>;

/** Takes the model and the ledger through a story, and throws at the first step after which they differ. */
export async function play(story: Story, subject: Subject, tally: Tally = new Map()): Promise<void> {
  const player = new Player(
    new Books(story.plan, Date.parse(story.start), subject.catalog.version, story.calendar),
    subject,
    tally,
  );
  await subject.run({ type: "configure", hasCard: true }, Date.parse(story.start));
  for (const [index, step] of story.steps.entries()) {
    await player.take(step).catch((error: Error) => {
      throw new Error(`At step ${index}, ${JSON.stringify(step)}: ${error.message}`, { cause: error });
    });
  }
  await player.compareAccounts();
}

function picked<Item>(items: Item[], pick: number): Item | undefined {
  return items.at(-1 - (pick % items.length));
}

class Player {
  // The ledger's names for what the model holds.
  private readonly holds = new Map<Hold, LedgerHold>();
  private readonly entryIds = new Map<Charge, string>();
  private readonly boughtIds = new Map<Grant, string>();
  private topUpId = "";

  constructor(
    private readonly books: Books,
    private readonly subject: Subject,
    private readonly tally: Tally,
  ) {}

  private get decimals(): number {
    return this.subject.catalog.defaultPool.decimals;
  }

  async take(step: Step): Promise<void> {
    const { books } = this;
    // Nothing touches the account while time passes, so the next command must catch up by itself.
    if (step.do === "wait") return passTime(books, books.now + step.ms);
    if (step.do === "wait for") return passTime(books, Math.max(books.now, this.next(step.moment) + step.offsetMs));
    // Publishing does not touch the account, and what fell due before it must be paid under the catalog of its time.
    const dueEarlier =
      books.autoTopUp?.packCents || books.charges.some(({ payments, owes }) => owes + payments.length > 0);
    if (step.do === "publish" && (dueEarlier || books.holds.some(({ record }) => record))) await this.compareAccounts();
    calls.payDebts(books);
    checkThresholds(books);
    await this.act(step);
    await this.compareAccounts();
  }

  async compareAccounts(): Promise<void> {
    const { books, subject } = this;
    calls.payDebts(books);
    checkThresholds(books);
    if (books.charges.some(({ payments }) => payments.length > 0)) this.count("debtPaid");
    if (books.holds.some(({ record }) => record?.charged)) this.count("recordCharged");
    const { balances } = await subject.run({ type: "read" }, books.now);
    deepStrictEqual(
      [...balances.values()].map(figuresOf),
      POOLS.map((pool) => books.balance(pool)),
    );
    const effects = await subject.takeEffects();
    this.topUpId = topUpsIn(effects)[0]?.id ?? this.topUpId;
    if (topUpsIn(effects)[0]?.pack) this.count("packBought");
    for (const effect of books.effects) this.count(effect.split(" ")[0]);
    deepStrictEqual(inWords(effects, this.decimals).sort(), books.effects.splice(0).sort());
  }

  private next(moment: Moment): number {
    const { books } = this;
    const times = {
      reset: [books.month.end],
      "hold deadline": books.openHolds().map(({ deadline }) => deadline),
      "grant expiry": books.grants.map(({ expiresAt }) => expiresAt),
      "credits back": books.counting("api").map(({ at }) => comesBackAt(at)),
      "plan change": [books.scheduled?.at ?? 0],
    }[moment];
    const soonest = Math.min(...times.filter((time) => time > books.now));
    return soonest === Infinity ? books.now : soonest;
  }

  private async act(step: Exclude<Step, { do: "wait" | "wait for" }>): Promise<unknown> {
    const { books, subject } = this;
    const run: <Type extends Parameters<Subject["run"]>[0]["type"]>(
      command: Parameters<typeof subject.run<Type>>[0],
    ) => ReturnType<typeof subject.run<Type>> = (command) => subject.run(command, books.now);
    switch (step.do) {
      case "roll key":
        // The model knows only the one key, since a roll must change nothing that it can spend.
        return books.closed || subject.rollKey(books.now);
      case "charge": {
        const command = { type: "charge", call: callOf(subject, step.call), cost: costOf(step.call.credits) } as const;
        return this.same(calls.charge(books, step.call), run(command).then(this.noteCharge));
      }
      case "charge after the fact": {
        const call = { ...callOf(subject, step.call), afterTheFact: true };
        for (let time = 0; time < step.times; time++) {
          const charged = run({ type: "charge", call, cost: costOf(step.call.credits) });
          await this.same(calls.chargeAfterTheFact(books, step.call), charged.then(this.noteCharge));
          calls.payDebts(books);
          checkThresholds(books);
        }
        if (books.charges.filter(({ owes }) => owes > 0).length > 22) this.count("manyDebts");
        return;
      }
      case "hold": {
        const { call, seconds: ttlSeconds, gateway: transient, readFirst } = step;
        const expected = calls.hold(books, call, ttlSeconds, transient, readFirst);
        const asked = { ...callOf(subject, call), withholdable: readFirst };
        const held = run({ type: "hold", call: asked, id: subject.newHoldId(), ttlSeconds, transient });
        return this.same(
          expected,
          held.then(({ hold, balance }) => {
            this.holds.set(books.holds.at(-1) as Hold, hold);
            if (hold.onRoom) this.count("onRoom");
            return { held: hold.units, onRoom: hold.onRoom === true, remaining: amount(balance.remaining) };
          }),
        );
      }
      case "stream":
      case "capture":
      case "release": {
        // The gateway never ends a hold twice.
        const known = [...this.holds].filter(([{ gateway, ending }]) => !(gateway && ending));
        const [own, hold] = picked(known, step.pick) ?? [];
        if (!own || !hold) return;
        if (step.do === "release")
          return this.same(
            calls.release(books, own),
            run({ type: "release", hold }).then(() => ({})),
          );
        if (step.do === "stream") {
          const record = {
            type: "extend",
            holdId: hold.id,
            ttlSeconds: 0,
            soFar: { ...costOf(step.credits), streamed: true },
          } as const;
          const recorded = run({ type: "back_hold", holdId: hold.id }).then(() => run(record));
          return this.same(
            calls.stream(books, own, step.credits),
            recorded.then(() => ({})),
          );
        }
        const credits = step.failed ? 0 : step.credits === "all" ? hold.units : step.credits;
        const note = own.ending ? receiptOf : this.noteCharge;
        const cost = { ...costOf(credits, step.failed), streamed: own.record !== null };
        const waited = own.readFirst && step.waited ? "pending" : undefined;
        const expected = calls.capture(books, own, credits, waited !== undefined);
        return this.same(
          expected,
          run({ type: "capture", hold, cost, withholdable: own.readFirst, waited }).then(note),
        );
      }
      case "forgive": {
        const forgiven = run({ type: "forgive", pool: step.pool, reason: "Our mistake" });
        return this.same(
          forgive(books, step.pool),
          forgiven.then(({ detail }) => ({ forgiven: -Number(detail.debt) })),
        );
      }
      case "reverse": {
        const [charge, entryId] = picked([...this.entryIds], step.pick) ?? [];
        if (!charge || !entryId) return;
        const weighed = await run({ type: "preview_reversal", entryId });
        const reversed = run({ type: "reverse", entryId, regrant: step.regrant });
        return this.same(
          reverse(books, charge, step.regrant),
          reversed.then(({ repeated, entry: { detail } }) => {
            if (repeated) return { repeated };
            deepStrictEqual(weighed, { ...detail.returned, regranted: 0 });
            if (detail.returned?.regranted) this.count("regranted");
            return { ...detail.returned };
          }),
        );
      }
      case "grant":
        return this.grant(step.pool, step.bought, step.credits, step.lastsMs && books.now + step.lastsMs);
      case "take back": {
        const taken = run({ type: "take_back", pool: step.pool, units: BigInt(step.credits), reason: "A mistake" });
        return this.same(
          takeBack(books, step.pool, step.credits),
          taken.then(() => ({})),
        );
      }
      case "refund": {
        const [grant, grantId] = picked([...this.boughtIds], step.pick) ?? [];
        if (!grant || !grantId) return;
        const [total, { frozen }] = [Math.floor((grant.credits * step.percent) / 100), step];
        const adjusted = run({ type: "adjust_grant", grantId, takenBack: BigInt(total), frozen, reason: "Refunded" });
        return this.same(
          refund(books, grant, total, frozen),
          adjusted.then(({ unspent, owed }) => ({ unspent: amount(unspent), owed: amount(owed) })),
        );
      }
      case "change plan": {
        const { plan } = step;
        const overrides = step.overrides && inCredits(step.overrides, this.decimals);
        const changed = ledger.changePlan(run, { plan, overrides, anchor: step.moveAnchor ? books.now : undefined });
        if (books.closed)
          return this.same(
            { refused: "conflict" },
            changed.then(() => ({})),
          );
        if (step.moveAnchor) moveAnchor(books);
        changePlan(books, plan, books.live, step.overrides);
        return changed;
      }
      case "schedule": {
        const change = { plan: step.plan, at: step.inMs === "at reset" ? books.month.end : books.now + step.inMs };
        const scheduled = ledger.schedule(run, change);
        if (books.closed)
          return this.same(
            { refused: "conflict" },
            scheduled.then(() => ({})),
          );
        endTrial(books);
        books.scheduled = { ...change, edition: books.live };
        return scheduled;
      }
      case "publish":
        await subject.publish(step.edition);
        Object.assign(books, { live: step.edition, version: subject.catalog.version });
        return pauseIfRateRose(books);
      case "trial":
        if (books.closed) return;
        startTrial(books, step.plan, step.days * DAY);
        return ledger.tryPlan(run, step.plan, books.month.end);
      case "close":
        close(books);
        return run({ type: "close" });
      case "unschedule":
        books.scheduled = null;
        endTrial(books);
        return books.closed || ledger.schedule(run, null);
      case "suspend":
        books.suspended = step.suspended;
        return run({ type: "suspend", suspended: step.suspended });
      case "auto top-up": {
        const { capCents, threshold } = step;
        const rate = books.sold(books.terms.top_up_rate, "api") ?? "0.0155";
        if (capCents !== books.autoTopUp?.capCents) books.alertedAt.delete("spending_cap_reached");
        const { credits, cents } = packIn(books.live);
        books.autoTopUp = { capCents, threshold, rate, packCents: step.pack ? cents : undefined, paused: null };
        const size = step.pack
          ? { blockUnits: credits, rate: null, pack: { id: "pack", cents } }
          : { blockUnits: BLOCK, rate: shifted(rate, this.decimals) };
        const pools = [{ pool: "api", thresholdUnits: threshold, ...size }];
        return run({ type: "configure", autoTopUp: { capCents, pools, paused: null } });
      }
      case "settle top-up": {
        const pending = books.topUps.find(({ state }) => state === "pending");
        if (!pending) return;
        Object.assign(pending, { at: books.now, state: step.paid ? "paid" : "failed" });
        await run({ type: "settle_top_up", id: this.topUpId, paid: step.paid });
        if (step.paid) return this.grant(pending.pool, true, pending.credits, null);
        if (books.autoTopUp) books.autoTopUp.paused = "declined";
        return run({ type: "pause_top_ups", reason: "declined" });
      }
      case "limit overage": {
        calls.limitOverage(books, step.ceiling ?? Infinity, step.blocked || step.card === "none");
        const overageCeilings = step.ceiling === null ? [] : [{ pool: "api", units: step.ceiling }];
        const card = { hasCard: step.card === "saved", overageWithoutCard: step.card === "waived" };
        return run({ type: "configure", overageCeilings, overageBlocked: step.blocked, ...card });
      }
    }
  }

  private async grant(pool: PoolId, bought: boolean, credits: number, expiresAt: number | null): Promise<void> {
    const kind = bought ? "top_up" : "gift";
    const own = this.books.grant(pool, kind, credits, expiresAt ?? Infinity);
    const command = { type: "grant", kind, pool, units: BigInt(credits), reason: "A grant", expiresAt } as const;
    const { grant } = await this.subject.run(command, this.books.now);
    if (bought) this.boughtIds.set(own, grant.id);
  }

  private readonly noteCharge = (charged: Charged): object => {
    const { entry } = charged;
    this.entryIds.set(this.books.charges.at(-1) as Charge, entry.id);
    for (const source of ["fromGrants", "fromOverage", "unpaid"] as const) if (entry[source] > 0n) this.count(source);
    if (entry.detail.waived) this.count("waived");
    if (entry.detail.withheld) this.count(`withheld:${entry.detail.withheld.code}`);
    this.count(entry.outcome ?? "charged");
    return receiptOf(charged);
  };

  private async same(expected: object, answer: Promise<object>): Promise<void> {
    const actual = await answer.catch((error: unknown) => {
      if (!isFareboxError(error)) throw error;
      const { reason } = error.details;
      this.count(String(reason ?? error.code));
      return reason ? { refused: error.code, reason } : { refused: error.code };
    });
    deepStrictEqual(actual, expected);
  }

  private count(what = ""): void {
    this.tally.set(what, (this.tally.get(what) ?? 0) + 1);
  }
}
