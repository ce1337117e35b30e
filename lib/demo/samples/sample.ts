import type { SampleRequest } from "@/lib/catalog/describing/sample-request";
import type { InputSet } from "@/lib/catalog/types";
import type { Dice } from "../dice";

/** A request to the sample API, already read. */
export interface Question {
  /** The operation's inputs, as the catalog reads them: one set for each item of a batch. */
  items: readonly InputSet[];
  /** The first of `items`. */
  inputs: InputSet;
  /** A parameter's values, from the route, the query or a JSON body. */
  values(name: string): string[];
  /** Seeded by the request, so the same question gets the same answer. */
  dice: Dice;
}

/** An answer in server-sent events. An event with a `type` is named by it. */
export class EventStream {
  constructor(private readonly events: readonly (object | string)[]) {}

  texts(): string[] {
    return this.events.map((event) => {
      if (typeof event === "string") return `data: ${event}\n\n`;
      return `${"type" in event ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`;
    });
  }
}

/** A made-up API for one preset. */
export interface Sample {
  /** The seller's name. */
  brand: string;
  /** By operation. Null is a 404. */
  answers: Readonly<Record<string, (question: Question) => object | null>>;
  /** The calls that its customers make, the most common first. */
  calls: readonly ((dice: Dice) => SampleRequest)[];
  /** The parameters that receipts show, by operation. */
  shown: Readonly<Record<string, readonly string[]>>;
  /** The call that the demo prints. */
  firstCall: string;
  /** Makes that call a POST. */
  firstBody?: object;
  /** The preset's plans, by the part that they play. */
  plans: { small: string; large: string; negotiated: string };
  /** For a preset with no subscription: the packs that are bought in place of the plans, and a usual month's credits. */
  prepaid?: { packs: { small: string; large: string }; monthlyCredits: number };
  /** A `trial` that the demo adds to the large plan. */
  trial?: object;
  /** The credits that one account buys by invoice for a year, and their price. */
  commitment?: { credits: number; amount: string };
  /** What the negotiated account has agreed. */
  negotiatedTerms: object;
}

/** However many are asked for, no list is longer. */
export const MAX_RECORDS = 500;
export const STATES = ["CA", "TX", "FL", "NY", "CO", "WA", "OH", "GA"];

export function get(path: string, query: Record<string, string | number | boolean> = {}): SampleRequest {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  return { method: "GET", path: search.size > 0 ? `${path}?${search}` : path };
}

export function post(path: string, body: object): SampleRequest {
  return { method: "POST", path, body };
}

export function someAddress(dice: Dice): string {
  const street = dice.pick(["Example Street", "Sample Avenue", "Placeholder Road", "Demo Drive", "Specimen Lane"]);
  return `${dice.between(1, 9999)} ${street}`;
}

export function someDate(dice: Dice): string {
  return new Date(Date.UTC(dice.between(2019, 2025), dice.between(0, 11), dice.between(1, 28)))
    .toISOString()
    .slice(0, 10);
}

export function someCompany(dice: Dice, trades: readonly string[]): string {
  const name = dice.pick(["Example", "Sample", "Placeholder", "Specimen", "Demo"]);
  return `${name} ${dice.pick(trades)} ${dice.pick(["LLC", "Inc.", "Co."])}`;
}
