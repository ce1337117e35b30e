import { randomUUID } from "node:crypto";
import type Stripe from "stripe";
import type { BillingMode, CustomerRecord, Records } from "./records";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** What a seller sets in Stripe's dashboard, and what differs from one Stripe account to the next. */
export interface AccountSettings {
  accountId: string;
  live: boolean;
  /** The billing mode of a new subscription whose request names none. */
  billingMode: BillingMode;
  /** What becomes of a subscription once every retry of a renewal has failed. */
  afterRetries: "canceled" | "unpaid" | "past_due";
  /** How many days after a sent invoice's due date Stripe gives up on its subscription, as `afterRetries` says. */
  deadlineDays: number;
  /** Whether writing off a renewal makes its subscription active again. */
  writeOffActivates: boolean;
  /** How long a bank debit is processing before it succeeds. */
  debitDays: number;
}

/** The simulated Stripe account: its records, its settings, its clock and its events. */
export interface World {
  records: Records;
  settings: AccountSettings;
  /** Where its events are sent. */
  webhookUrl(): string | null;
  url: string;
  now(): number;
  emit(type: Stripe.Event.Type, object: unknown): void;
}

/** An answer with Stripe's `error` body. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly fields: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }

  get body(): unknown {
    return { error: { type: "invalid_request_error", message: this.message, ...this.fields } };
  }
}

/** A refusal before any work began, which Stripe does not save under the idempotency key. */
export class EarlyRefusal extends Refusal {}

export function newId(prefix: string): string {
  return `${prefix}_${randomUUID().replaceAll("-", "").slice(-24)}`;
}

export function find<T>(table: Record<string, T>, id: string | null): T {
  const found = id !== null && Object.hasOwn(table, id) ? table[id] : undefined;
  if (!found) throw new Refusal(404, `No such object: '${id}'`, { code: "resource_missing" });
  return found;
}

/** A deleted customer can be read, and nothing else. */
export function findCustomer(world: World, id: string): CustomerRecord {
  const customer = find(world.records.customers, id);
  if (customer.deleted) throw new Refusal(400, `No such customer: '${id}'`, { code: "resource_missing" });
  return customer;
}

export function add<T extends { id: string }>(table: Record<string, T>, record: NoInfer<T>): T {
  table[record.id] = record;
  return record;
}

/** The same world at an earlier moment, for things that fell due while the clock jumped. */
export function at(world: World, time: number): World {
  return { ...world, now: () => time };
}

/** The world at the time of the customer's test clock, if the customer has one. */
export function onClockOf(world: World, customer: string): World {
  const clock = world.records.clocks[world.records.customers[customer]?.clock ?? ""];
  return clock ? at(world, clock.time) : world;
}
