// An operation, and what is read from its requests and answers.

import type { ErrorShape } from "@/sdk/src/metering/error-shapes";
import type { Pool } from "./catalog";
import type { RateLimits } from "./plan";
import type { Formula, InputValue, Multiplier, PriceRule } from "./price";
import type { Route } from "./route";

export interface Operation {
  id: string;
  name: string;
  pool: Pool;
  /** The operation's own window, or else the catalog's. 0 is off. */
  duplicateWindowSeconds: number;
  /** Null where every plan has it. */
  plans: readonly string[] | null;
  rateLimits: RateLimits;
  /** The seller's own words for the pricing page. */
  description: string | null;
  /** The price in the seller's words, in place of those that are made from it. */
  priceText: string | null;
  /** Left off the pricing page and the credits guide. */
  hidden: boolean;
  /** Empty where it is charged only through the seller API. */
  routes: readonly Route[];
  /** Whether a route's parameter may hold `%2F`. */
  encodedSlashes: boolean;
  /** What a request must match to be this operation, where several share a route. */
  when: Match | null;
  /** Itself and the operations that share any of its routes, in the catalog's order. Null where no route has a `when`. */
  peers: readonly Operation[] | null;
  /** An answer that matches this costs nothing. */
  freeWhen: Match | null;
  reads: Reads;
  /** The setting that has the address of its API. Null for FAREBOX_UPSTREAM_URL. */
  upstream: string | null;
  /** The shape of its refusals, in place of the catalog's. */
  errors: ErrorShape | null;
  /** What becomes of a stream whose caller has left. */
  onHangUp: "finish" | "cancel";
  /** Whether a streamed request in OpenAI's chat shape is made to ask for its usage. */
  askUsage: boolean;
  chargeOn: ReadonlySet<number>;
  /** The body's array whose items are priced one by one. */
  each: DottedPath | null;
  /** Where the price reads the account's plan, the plans that have the operation. Otherwise null. */
  byPlan: readonly string[] | null;
  inputs: readonly Input[];
  outputs: readonly Output[];
  /** The parameters whose values are kept on a call's receipt. */
  show: readonly DottedPath[];
  /** What an answer that lacks a priced output gets: a refusal at no charge, 0 for that output, or its whole hold. */
  whenMissing: "refuse" | "zero" | "hold";
  price: PriceRule;
  examples: readonly Example[];
}

/** A call that the credits guide prices. Its `inputs` and `outputs` are JSON, as in `POST /charges`. */
export interface Example {
  name: string;
  inputs: unknown;
  outputs: unknown;
  /** Matters only where the price reads the plan. */
  plan: string | null;
}

/** What a caller sent for an operation's `show` parameters, by name. */
export type Shown = Readonly<Record<string, string>>;

/** Holds if all the conditions of any one of its alternatives do. */
export type Match = readonly (readonly Condition[])[];

export interface Condition {
  path: DottedPath;
  test: "is" | "not" | "present" | "absent";
  /** As text, for `is` and `not`. */
  values: readonly string[];
}

/** What decides a request's price, and so may not be ambiguous in it. */
export interface Reads {
  paths: readonly DottedPath[];
  /** The names of the JSON members that lead to a priced value. */
  keys: ReadonlySet<string>;
  /** Whether any member may hold priced text, as under a `characters` input. */
  everyKey: boolean;
}

/** A place in JSON. The root is `$`, which has no steps. */
export interface DottedPath {
  text: string;
  steps: readonly string[];
}

export type InputType = "int" | "bool" | "string" | "list" | "count" | "present" | "characters" | "bytes";

export interface Input {
  name: string;
  /** The name for customers: the catalog's `label`, or else `name` as words. */
  label: string;
  type: InputType;
  from: DottedPath;
  /** Other places where a request may give it. */
  alsoFrom: readonly DottedPath[];
  /** For a `count`: the items that count. */
  where: Match | null;
  /** Whether `where` is tried on every object at any depth, in place of a list's items. */
  nested: boolean;
  /** For an `int`: multiplies the number that was given, which is then rounded up. The other fields are in those units. */
  scale: Multiplier | null;
  in: "query" | "body" | null;
  /** Null where the input is required. */
  default: InputValue | null;
  /** Whether the default may be added to a request that leaves the input out. */
  forward: boolean;
  /** Bounds on a number, on a list's items or on a string's characters. */
  min: number;
  max: number;
  /** The only values that are allowed, from `one_of` or a multiplier's table. */
  oneOf: readonly string[] | null;
  example: InputValue | null;
  use: TextUse;
}

/** What the price does with a string or a list. */
export interface TextUse {
  /** False where all that matters is its size, its number of parts, or which keywords a list has. */
  content: boolean;
  /** What it is split at, to count its parts. */
  separators: string[];
  /** The values that it is compared with. */
  keywords: string[];
}

export interface Output {
  name: string;
  /** As for an input. */
  label: string;
  kind: "count" | "sum" | "value" | "present" | "header" | "measure";
  /** The first of these that the answer has is read. `text` is a header's name in lower case, or what is measured. */
  paths: readonly DottedPath[];
  /** For a `sum`: where each item has its number. */
  of: DottedPath | null;
  /** For a `count` or a `sum`: the items that count. */
  where: Match | null;
  /** The outputs that are taken away from it, as the answer reports them. */
  minus: readonly string[];
  default: number | null;
  atMost: Formula | null;
  /** Multiplies a decimal, which is then rounded up. Without it, a fraction cannot be priced. */
  scale: Multiplier | null;
  /** The estimate for a stream that did not report it, over the inputs and `events`. */
  partial: Formula | null;
  /** Whether the price's formulas or its rate card use it. */
  priced: boolean;
  /** Whether it is priced, or is taken away from an output that is. */
  needed: boolean;
}

/** What Farebox itself saw of a call, for `measure` outputs. */
export type Measured = Partial<Record<"request_bytes" | "response_bytes" | "milliseconds", number>>;
