// A catalog as a whole: its settings, pools and packs.

import type { Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import type { ErrorShape } from "@/sdk/src/metering/error-shapes";
import type { Operation } from "./operation";
import type { PlanTerms } from "./plan";
import type { RouteTable } from "./route";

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

/** A month of calls that the credits guide adds up. With no plan, it is shown on the cheapest that fits. */
export interface Scenario {
  name: string;
  description: string | null;
  plan: string | null;
  calls: readonly { operation: string; count: number; inputs: unknown; outputs: unknown }[];
}
