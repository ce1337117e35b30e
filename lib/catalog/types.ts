import type { Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import type { ErrorShape } from "@/sdk/src/metering/error-shapes";

/** A checked catalog with its formulas compiled. Maps keep the order of the file. */
export interface Catalog {
  /** The published version; 0 for a draft. */
  version: number;
  source: string;
  currency: string;
  pools: ReadonlyMap<string, Pool>;
  defaultPool: Pool;
  signupPlan: string;
  cycleAnchor: "signup" | "subscription" | "calendar";
  /** `errors` is null for Farebox's own shape. */
  responses: { metadata: boolean; exhausted: 402 | 429; errors: ErrorShape | null };
  /** Where the gateway and the middleware serve the customer API. */
  usagePath: string;
  /** Block sizes are whole credits. */
  topUps: { blocks: readonly number[]; expire: Expiry };
  /** Null where a new account gets none. */
  signupCredits: { credits: ReadonlyMap<string, Units>; expire: Expiry } | null;
  packs: ReadonlyMap<string, Pack>;
  enforce: boolean;
  apiKeyFrom: readonly KeyPlace[];
  /** What new keys begin with, such as "fbx_". */
  keyPrefix: string;
  plans: ReadonlyMap<string, PlanTerms>;
  operations: ReadonlyMap<string, Operation>;
  routes: RouteTable;
  scenarios: readonly Scenario[];
  /** Things that are allowed but seldom meant. They do not stop publishing. */
  warnings: readonly Mistake[];
  /** Only on the live catalog: the version that is scheduled to follow it. */
  next?: NextCatalog;
}

export interface NextCatalog {
  id: string;
  /** When it goes live. */
  at: Instant;
  catalog: Catalog;
}

/** Something wrong in a catalog's text. Lines and columns start at 1; `path` is like `plans.free.price`. */
export interface Mistake {
  line: number;
  column: number;
  path: string;
  message: string;
}

export type { ErrorShape };

export type KeyPlace =
  | { query: string }
  | { header: string }
  | { path: string }
  | { scheme: string }
  | { basic: "username" | "password" }
  | { body: string };

export interface Pool {
  id: string;
  name: string;
  decimals: number;
}

/** How long a grant lasts. */
export type Expiry = "never" | "cycle-end" | { months: number } | { days: number };

/** Credits of one pool at a fixed price. */
export interface Pack {
  id: string;
  name: string;
  pool: Pool;
  units: Units;
  cents: bigint;
  expire: Expiry;
  /** Null where any plan may buy it. */
  plans: readonly string[] | null;
}

export type RateWindow = "second" | "minute" | "day";
export type RateLimits<Limit = number> = Partial<Record<RateWindow, Limit>>;

/** What a plan gives. The maps other than `inputCaps` are keyed by pool. */
export interface PlanTerms {
  id: string;
  name: string;
  currency: string;
  /** A month's price in the currency's minor units; null for a negotiated plan. */
  priceCents: bigint | null;
  yearlyPriceCents: bigint | null;
  apiAccess: boolean;
  cycle: "monthly" | "rolling-30d";
  /** Null is unlimited. A pool that is not listed has 0. */
  allowance: ReadonlyMap<string, Units | null>;
  /** Major units of money for one credit, as a decimal string. */
  topUpRate: ReadonlyMap<string, string>;
  rateLimits: RateLimits;
  inputCaps: ReadonlyMap<string, number>;
  /** The most that can be carried into a cycle. */
  rollover: ReadonlyMap<string, Units>;
  /** A `max` of null is unlimited. */
  overage: ReadonlyMap<string, { rate: string; max: Units | null }>;
  creditRateLimits: ReadonlyMap<string, RateLimits<Units>>;
  concurrency: number | null;
  description: string | null;
  /** An `https:` or `mailto:` link by which to ask about the plan. */
  contact: string | null;
  /** Not offered to anyone who is not on it. The live catalog decides, whichever version an account is on. */
  hidden: boolean;
  features: readonly string[];
  stripePrices: readonly string[];
  /** The free trial that the plan offers. With a null `allowance`, the trial has the plan's. */
  trial: { days: number; allowance: PlanTerms["allowance"] | null } | null;
  /** Set on the terms of an account that is on trial. No catalog says this. */
  isTrial?: true;
}

/** Whole fields of a plan, replaced for one account: checked JSON in the catalog's own spelling. */
export type Overrides = Readonly<Record<string, unknown>>;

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

/** A month of calls that the credits guide adds up. With no plan, it is shown on the cheapest that fits. */
export interface Scenario {
  name: string;
  description: string | null;
  plan: string | null;
  calls: readonly { operation: string; count: number; inputs: unknown; outputs: unknown }[];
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

/** The operations of one route, of which a request's own values choose one. */
export interface RouteChoice {
  operations: readonly Operation[];
  reads: Reads;
}

export interface Route {
  method: string;
  /** As written, such as `/entity/{id}`. */
  path: string;
  segments: readonly Segment[];
}

export type Segment = { kind: "literal"; text: string } | ParamSegment | { kind: "rest" };

/** A segment such as `v{y}.{format}`. `until` is the fixed text that follows a parameter. */
export interface ParamSegment {
  kind: "param";
  prefix: string;
  params: readonly { name: string; until: string }[];
}

/** A route and what it leads to; a public route has no operation. */
export interface RouteEntry {
  route: Route;
  /** With a `choice`, this only stands for the route until the request has been read. */
  operation: Operation | null;
  choice?: RouteChoice;
}

export interface RouteTable {
  /** Routes with nothing to fill in, by `METHOD /path`. */
  exact: ReadonlyMap<string, RouteEntry>;
  /** Each method's routes, the most literal first. */
  byMethod: ReadonlyMap<string, readonly RouteEntry[]>;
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

/** Inputs and outputs as formulas see them. */
export type Scope = Record<string, bigint | boolean | string | readonly string[]>;

export interface Formula {
  source: string;
  /** The inputs and outputs that it uses. */
  names: readonly string[];
  evaluate(scope: Scope): bigint;
}

export interface Multiplier {
  text: string;
  digits: bigint;
  divisor: bigint;
}

/** Rows that are chosen by an input's value, or by the account's plan. */
export interface Table<Row> {
  by: string;
  values: ReadonlyMap<string, Row>;
  /** For a value that `values` lacks. */
  default: Row | null;
}

/** One column's rate. `weight` ÷ the card's `divisor` is the exact price of one, in credits. */
export interface Rate {
  name: string;
  text: string;
  weight: bigint;
}

export interface RateCard {
  per: number;
  divisor: bigint;
  /** The inputs and outputs that it prices. Each row has their rates in this order. */
  columns: readonly string[];
  rows: readonly Rate[] | Table<readonly Rate[]>;
}

export interface PriceRule {
  base: Formula;
  variable: Formula;
  rates: RateCard | null;
  /** A ceiling on the charge, in credits. */
  atMost: Formula | null;
  multiplier: Multiplier | Table<Multiplier> | null;
  /** The `explain` text cut at its placeholders: text at even places, names at odd ones. */
  explain: readonly string[] | null;
}

export type InputValue = number | boolean | string | readonly string[];
export type InputSet = Readonly<Record<string, InputValue>>;
/** Checked inputs with their defaults filled in: one set, or a set per item of `each`. Safe as JSON. */
export type Inputs = InputSet | readonly InputSet[];
export type Outputs = Readonly<Record<string, number>>;

/** The arithmetic of a price as customers see it, in credits. */
export interface Breakdown {
  base: number;
  variable: number;
  /** What a rate card added, before the multiplier. */
  rates?: RateLine[];
  multiplier?: string;
  description: string;
}

/** `quantity` × `rate` ÷ `per` is `credits`. Both decimals are text. */
export interface RateLine {
  name: string;
  quantity: number;
  rate: string;
  per: number;
  credits: string;
}

export interface Price {
  units: Units;
  breakdown: Breakdown;
}

/** What is known of a call's price before it is served. */
export interface Quote {
  min: Units;
  /** What to hold. Never 0 where the price depends on the response. */
  max: Units;
  /** The arithmetic of `max`. */
  breakdown: Breakdown;
  /** The largest size of each input that a plan can cap, over all items. */
  sizes: Readonly<Record<string, number>>;
}
