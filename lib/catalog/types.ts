import type { Units } from "@/lib/kit/amounts";

/** A checked catalog with its formulas compiled. Maps keep the order of the file. */
export interface Catalog {
  /** The published version; 0 for a draft. */
  version: number;
  source: string;
  currency: string;
  pools: ReadonlyMap<string, Pool>;
  defaultPool: Pool;
  signupPlan: string;
  cycleAnchor: "signup" | "subscription";
  responses: { metadata: boolean; exhausted: 402 | 429 };
  /** Block sizes are whole credits. */
  topUps: { blocks: readonly number[]; expire: "never" | "cycle-end" | { months: number } };
  enforce: boolean;
  apiKeyFrom: readonly KeyPlace[];
  plans: ReadonlyMap<string, PlanTerms>;
  operations: ReadonlyMap<string, Operation>;
  routes: RouteTable;
  scenarios: readonly Scenario[];
  /** Things that are allowed but seldom meant. They do not stop publishing. */
  warnings: readonly Mistake[];
}

/** Something wrong in a catalog's text. Lines and columns start at 1; `path` is like `plans.free.price`. */
export interface Mistake {
  line: number;
  column: number;
  path: string;
  message: string;
}

export type KeyPlace = { query: string } | { header: string } | { path: string };

export interface Pool {
  id: string;
  name: string;
  decimals: number;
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
  overage: ReadonlyMap<string, { rate: string; max: Units }>;
  creditRateLimits: ReadonlyMap<string, RateLimits<Units>>;
  concurrency: number | null;
  stripePrices: readonly string[];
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
  /** Empty where it is charged only through the seller API. */
  routes: readonly Route[];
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

export interface Route {
  method: string;
  /** As written, such as `/entity/{id}`. */
  path: string;
  segments: readonly Segment[];
}

export type Segment =
  | { kind: "literal"; text: string }
  | { kind: "param"; name: string; prefix: string; suffix: string }
  | { kind: "rest" };

/** A route and what it leads to; a public route has no operation. */
export interface RouteEntry {
  route: Route;
  operation: Operation | null;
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

export type InputType = "int" | "bool" | "string" | "list" | "count" | "present";

export interface Input {
  name: string;
  /** The name for customers: the catalog's `label`, or else `name` as words. */
  label: string;
  type: InputType;
  from: DottedPath;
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
  kind: "count" | "value" | "present" | "header";
  /** For a header, `text` is its name in lower case. */
  from: DottedPath;
  default: number | null;
  atMost: Formula | null;
  /** Multiplies a decimal, which is then rounded up. Without it, a fraction cannot be priced. */
  scale: Multiplier | null;
  /** The estimate for a stream that did not report it, over the inputs and `events`. */
  partial: Formula | null;
  /** Whether the price's formulas use it. */
  priced: boolean;
}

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

export interface PriceRule {
  base: Formula;
  variable: Formula;
  /** A ceiling on the charge, in credits. */
  atMost: Formula | null;
  multiplier: Multiplier | { by: string; values: ReadonlyMap<string, Multiplier> } | null;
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
  multiplier?: string;
  description: string;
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
