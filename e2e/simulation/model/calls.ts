import { KEYS, type Limits, OPERATIONS, type OperationTerms, type PoolId } from "../terms";
import { alertBudget, alertOnceADay } from "./alerts";
import { type Books, type Call, type Charge, type Hold, sum } from "./books";
import { DAY, MINUTE, SECOND } from "./calendar";
import { alertLowCredits, hasRoom, topUp, topUpAtThreshold } from "./top-ups";

const termsOf = (call: Call): OperationTerms => OPERATIONS[call.operation];

function isDuplicate(books: Books, call: Call): boolean {
  const paid = termsOf(call).duplicate_window_seconds && books.paidFor.get(call.request);
  return !!paid && books.now < paid.until && !paid.charge.reversed;
}

function exceeds(books: Books, limits: Limits | undefined, more: number, countSince: (at: number) => number): boolean {
  return Object.entries({ second: SECOND, minute: MINUTE, day: DAY }).some(([window, length]) => {
    const limit = limits?.[window as keyof Limits] ?? Infinity;
    return more > 0 && countSince(books.now - (books.now % length)) + more > limit;
  });
}

/** A rate limit in credits counts a call from the moment at which it is let in, on a plan that has such a limit. */
function rate(books: Books, call: Call, credits: () => number): void {
  const { pool } = termsOf(call);
  if (call.key && books.terms.credit_rate_limits?.[pool]) books.rated.push({ at: books.now, pool, credits });
}

function noAccess(books: Books, call: Call): object | null {
  const { terms } = books;
  const { plans } = termsOf(call);
  const { key } = call;
  if (key && books.closed) return { refused: "invalid_api_key" };
  if (books.suspended || books.closed) return { refused: "account_suspended" };
  if (key && terms.api_access === false) return { refused: "plan_has_no_api_access" };
  if (plans && !plans.includes(books.plan)) return { refused: "operation_not_in_plan" };
  if (key && KEYS[key].operations?.includes(call.operation) === false) return { refused: "key_not_allowed" };
  return null;
}

/** Gives the first refusal, or counts the call as let in. */
function admit(books: Books, call: Call, cost: number, onRoom = false): object | null {
  const { key, operation } = call;
  const denied = noAccess(books, call);
  if (denied) return denied;
  const overMax = cost > (call.max ?? Infinity) ? { refused: "over_max_credits" } : null;
  const refusal = books.live.enforce ? passLimits(books, call, cost, overMax, onRoom) : overMax;
  if (key && !refusal) books.admitted.push({ at: books.now, operation });
  return refusal;
}

/** The refusals for caps, rate and credits. The caller's own ceiling ranks among them. */
function passLimits(books: Books, call: Call, cost: number, overMax: object | null, onRoom: boolean): object | null {
  const { terms } = books;
  const { pool, rate_limits } = termsOf(call);
  const { key, operation } = call;
  if (call.credits > (terms.input_caps?.limit ?? Infinity)) return { refused: "input_cap_exceeded" };
  const calls = (since: number): Books["admitted"] => books.admitted.filter(({ at }) => at >= since);
  const credits = (since: number): number =>
    sum(books.rated, (each) => (each.pool === pool && each.at >= since ? each.credits() : 0));
  const tooFast =
    exceeds(books, terms.rate_limits, 1, (since) => calls(since).length) ||
    exceeds(books, rate_limits, 1, (since) => calls(since).filter((each) => each.operation === operation).length) ||
    exceeds(books, terms.credit_rate_limits?.[pool], cost, credits);
  if (key && tooFast) return { refused: "rate_limited" };
  const inFlight = books.openHolds().filter((hold) => hold.call.key && hold.call.credits > 0).length;
  if (key && call.credits > 0 && inFlight >= (terms.concurrency ?? Infinity)) return { refused: "too_many_in_flight" };
  if (overMax) return overMax;
  if (cost > books.budgetLeft(key, pool)) {
    alertBudget(books, key, pool, cost);
    return { refused: "key_budget_exceeded" };
  }
  return cost > books.available(pool) && !onRoom ? shortOf(books, pool, cost) : null;
}

/** A call that has waited in vain is refused for good, so the customer is told. */
function shortOf(books: Books, pool: PoolId, cost: number, waited = false): { refused: string; reason?: string } {
  const reason = topUp(books, pool, cost);
  if (reason !== "top_up_pending" || waited) alertOnceADay(books, `calls_refused ${pool}`);
  return { refused: "insufficient_credits", ...(reason && { reason }) };
}

/** Takes credits that are known to be collectable. */
function draw(books: Books, pool: PoolId, key: Call["key"], credits: number, hold?: Hold): Charge {
  let owing = credits;
  const take = (most: number): number => {
    const taken = Math.min(owing, most);
    owing -= taken;
    return taken;
  };
  const allowance = take(books.allowanceLeft(pool));
  const live = books.liveGrants(pool);
  let held = hold?.credits ?? 0;
  const grants = books.liveGrants(pool, hold?.madeAt).map((grant) => {
    const taken = take(live.includes(grant) ? grant.unspent : Math.min(held, grant.unspent));
    if (!live.includes(grant)) held -= taken;
    grant.unspent -= taken;
    return { grant, credits: taken };
  });
  const offer = books.sold(books.terms.overage, pool);
  const promised = offer && hold ? Math.min(hold.credits, hold.overageUpTo - books.overageUsed(pool)) : 0;
  const overage = books.live.enforce ? take(Math.max(books.overageLeft(pool), promised)) : 0;
  const charge: Charge = {
    ...{ at: books.now, pool, key, credits, grants, overage, counts: true, reversed: false, invoiced: false },
    // Only a hold, which stays collectable, or a call that was not enforced can still be owing here.
    allowance: allowance + owing,
    overageRate: offer?.rate,
    owes: 0,
    payments: [],
  };
  books.charges.push(charge);
  if (grants.some((each) => each.credits > 0)) alertLowCredits(books, pool);
  return charge;
}

function settle(books: Books, call: Call, credits: number, unpaid: number, hold?: Hold): object {
  const { pool, duplicate_window_seconds: window } = termsOf(call);
  const charge = draw(books, pool, call.key, credits, hold);
  const { allowance, overage } = charge;
  if (books.live.enforce) charge.owes = unpaid;
  const counts = credits + charge.owes > 0;
  if (window && counts) books.paidFor.set(call.request, { charge, until: books.now + window * SECOND });
  if (counts) alertBudget(books, call.key, pool, 1);
  if (counts && !hold?.waited) topUpAtThreshold(books, pool);
  const { version } = hold ?? books;
  return { charged: credits, allowance, overage, unpaid, remaining: books.remaining(pool), version };
}

export function charge(books: Books, call: Call): object {
  const cost = isDuplicate(books, call) ? 0 : call.credits;
  const refusal = admit(books, call, cost);
  if (refusal) return refusal;
  rate(books, call, () => cost);
  return settle(books, call, cost, 0);
}

/** No limit refuses work that is done. It pays what the limits allow, owes the rest, and counts against no rate. */
export function chargeAfterTheFact(books: Books, call: Call): object {
  const { pool } = termsOf(call);
  const denied = noAccess(books, call);
  if (denied) return denied;
  const cost = isDuplicate(books, call) ? 0 : call.credits;
  const limits = books.live.enforce ? [books.budgetLeft(call.key, pool), books.available(pool)] : [];
  const paid = Math.min(cost, call.max ?? Infinity, ...limits);
  const receipt = settle(books, call, paid, cost - paid);
  if (paid < cost && books.net(pool) + books.overageLeft(pool) < 0) topUp(books, pool, 0);
  return receipt;
}

export function hold(books: Books, call: Call, seconds: number, gateway: boolean, readFirst: boolean): object {
  const { pool } = termsOf(call);
  const duplicate = isDuplicate(books, call);
  const credits = duplicate ? 0 : call.credits;
  const onRoom = readFirst && credits > books.available(pool) && hasRoom(books, pool, credits);
  const refusal = admit(books, call, credits, onRoom);
  if (refusal) return refusal;
  const deadline = books.now + seconds * SECOND;
  const made: Hold = {
    call,
    pool,
    credits,
    duplicate,
    gateway,
    readFirst,
    onRoom,
    waited: false,
    record: null,
    madeAt: books.now,
    version: books.version,
    deadline,
    overageUpTo: 0,
    ending: null,
  };
  books.holds.push(made);
  rate(books, call, () => {
    if (made.record?.charged) return made.record.counted ?? 0;
    if (made.ending?.how === "captured") return Math.min(made.credits, made.ending.charged);
    return made.ending || books.now >= made.deadline ? 0 : credits;
  });
  return { held: credits, onRoom, remaining: books.remaining(pool) };
}

/** What of all that is held a call may count on. Holds on room share whatever credits there are. */
function ownPart(books: Books, hold: Hold): number {
  return hold.onRoom ? sum(books.openHolds(hold.pool), (each) => (each.onRoom ? each.credits : 0)) : hold.credits;
}

function creditsFor(books: Books, hold: Hold): number {
  const there = books.net(hold.pool) + books.overageLeft(hold.pool) + ownPart(books, hold);
  return Math.max(there, hold.onRoom ? 0 : hold.credits);
}

/** The most that a call can be charged, by the refusal that each limit stands for. */
function limitsOf(books: Books, hold: Hold): [string, number][] {
  const { enforce } = books.live;
  return [
    ["over_max_credits", hold.call.max ?? Infinity],
    ["key_budget_exceeded", enforce ? hold.credits + books.budgetLeft(hold.call.key, hold.pool) : Infinity],
    ["insufficient_credits", enforce ? creditsFor(books, hold) : Infinity],
  ];
}

/** `waited` says that the answer has waited its 10 seconds for a top-up. */
export function capture(books: Books, hold: Hold, cost: number, waited = false): object {
  const { call, pool, ending, record } = hold;
  const late = books.now >= hold.deadline;
  if (ending?.how === "captured" && ending.cost === cost) return ending.answer;
  if (ending || (late && !hold.gateway)) return { refused: "hold_ended" };
  if (late) Object.assign(hold, { credits: 0, onRoom: false });
  const repeat = hold.duplicate || (!(late && record) && isDuplicate(books, call));
  const due = repeat ? 0 : Math.max(0, cost - (record?.charged ? record.credits : 0));
  const limits = limitsOf(books, hold);
  let withheld = hold.readFirst ? limits.find(([, most]) => most < due)?.[0] : undefined;
  if (withheld === "insufficient_credits") {
    const refusal = shortOf(books, pool, due - ownPart(books, hold), waited);
    if (refusal.reason === "top_up_pending" && !waited) return refusal;
    if (refusal.reason === "top_up_pending") withheld = undefined;
  }
  if (waited && !late) hold.waited = true;
  if (withheld) {
    hold.ending = { how: "captured", cost, charged: hold.credits, answer: {} };
    hold.ending.answer = { ...settle(books, call, 0, 0, hold), withheld, price: due };
    return hold.ending.answer;
  }
  const charged = Math.min(due, ...limits.map(([, most]) => most));
  const above = Math.max(0, due - hold.credits);
  rate(books, call, () => above);
  hold.ending = { how: "captured", cost, charged: due, answer: {} };
  hold.ending.answer = settle(books, call, charged, due - charged, hold);
  return hold.ending.answer;
}

/** A stream buys first, and from then on cannot be withheld. */
export function stream(books: Books, hold: Hold, credits: number): object {
  if (!books.openHolds().includes(hold)) return { refused: "hold_ended" };
  if (hold.onRoom && books.live.enforce && hold.credits > creditsFor(books, hold)) {
    return shortOf(books, hold.pool, hold.credits - ownPart(books, hold));
  }
  Object.assign(hold, { onRoom: false, readFirst: false, record: { credits, charged: false } });
  return {};
}

/** The deadline of a hold whose process has died. Call it while the hold still counts as open. */
export function chargeRecord(books: Books, hold: Hold, record: NonNullable<Hold["record"]>): void {
  capture(books, hold, record.credits);
  const counted = hold.ending?.how === "captured" ? Math.min(hold.credits, hold.ending.charged) : 0;
  hold.ending = null;
  hold.record = { credits: record.credits, charged: true, counted };
}

export function payDebts(books: Books): void {
  for (const charge of books.charges.filter(({ owes }) => owes > 0)) {
    const { pool } = charge;
    const there = books.net(pool) + books.owed(pool) + (books.live.enforce ? books.overageLeft(pool) : 0);
    const credits = Math.min(charge.owes, there);
    if (credits <= 0) continue;
    charge.owes -= credits;
    charge.payments.push(draw(books, pool, charge.key, credits));
  }
}

export function release(books: Books, hold: Hold): object {
  const expired = books.now >= hold.deadline && !hold.gateway;
  if (hold.ending ? hold.ending.how !== "released" : expired) return { refused: "hold_ended" };
  hold.ending = { how: "released" };
  return {};
}

/** A lower ceiling stops new calls, not those that are already held. */
export function limitOverage(books: Books, ceiling: number, blocked: boolean): void {
  const needed = Math.min(-books.net("api"), books.overageLeft("api"));
  for (const hold of needed > 0 ? books.openHolds("api") : []) {
    hold.overageUpTo = Math.max(hold.overageUpTo, books.overageUsed("api") + needed);
  }
  books.overageCeiling = ceiling;
  books.overageBlocked = blocked;
}
