// The price list of the simulation, in whole units. The model reads it as it stands here, and the ledger as a catalog.

export type PoolId = "api" | "report";
export type ByPool<Value> = Partial<Record<PoolId, Value>>;
export type Limits = { second?: number; minute?: number; day?: number };

export interface Terms {
  cycle?: "monthly" | "rolling-30d";
  api_access?: boolean;
  allowance: ByPool<number | "unlimited">;
  top_up_rate?: ByPool<string>;
  rate_limits?: Limits;
  input_caps?: { limit?: number };
  rollover?: ByPool<{ max: number }>;
  overage?: ByPool<{ rate: string; max: number | "unlimited" }>;
  credit_rate_limits?: ByPool<Limits>;
  concurrency?: number;
  /** The story says how long a trial lasts. */
  trial?: { days: number; allowance?: ByPool<number> };
}

export interface OperationTerms {
  pool: PoolId;
  plans?: string[];
  rate_limits?: Limits;
  duplicate_window_seconds?: number;
}

export const POOLS: PoolId[] = ["api", "report"];
export const BLOCK = 50;

export const PLANS = {
  free: { allowance: { report: 5 }, api_access: false },
  monthly: { allowance: { api: 100, report: 20 }, top_up_rate: { api: "0.0155", report: "0.10" } },
  rolling: { cycle: "rolling-30d", allowance: { api: 100, report: 20 }, top_up_rate: { api: "0.0155" } },
  carrying: { allowance: { api: 100, report: 20 }, rollover: { api: { max: 150 } }, top_up_rate: { api: "0.02" } },
  postpaid: { allowance: { api: 60 }, overage: { api: { rate: "0.008", max: 80 } } },
  both: { allowance: { api: 50 }, rollover: { api: { max: 30 } }, overage: { api: { rate: "0.01", max: 40 } } },
  throttled: {
    allowance: { api: 400, report: 20 },
    rate_limits: { second: 3, minute: 5, day: 9 },
    credit_rate_limits: { api: { second: 60, day: 150 } },
    input_caps: { limit: 10 },
    concurrency: 2,
  },
  tried: {
    allowance: { api: 100, report: 20 },
    rollover: { api: { max: 30 } },
    overage: { api: { rate: "0.01", max: 40 } },
    trial: { days: 14, allowance: { api: 60 } },
  },
  unlimited: { cycle: "rolling-30d", allowance: { api: "unlimited", report: 20 } },
} satisfies Record<string, Terms>;

export const OPERATIONS = {
  search: { pool: "api" },
  lookup: { pool: "api", duplicate_window_seconds: 300 },
  verify: { pool: "api", plans: ["monthly", "throttled", "both"], rate_limits: { minute: 2 } },
  report: { pool: "report" },
} satisfies Record<string, OperationTerms>;

export const KEYS = {
  open: { budget: null, operations: null },
  budgeted: { budget: 70, operations: ["search", "lookup", "report"] },
  searching: { budget: null, operations: ["search"] },
};

export type PlanId = keyof typeof PLANS;
export type OperationId = keyof typeof OPERATIONS;
export type KeyId = keyof typeof KEYS;

/** One version of the catalog. */
export interface Edition {
  revised: boolean;
  enforce: boolean;
  /** Accounts that are made under it count calendar months. */
  calendar?: boolean;
}

export const FIRST_EDITION: Edition = { revised: false, enforce: true };

const REVISIONS: Partial<Record<PlanId, Partial<Terms>>> = {
  monthly: { allowance: { api: 70, report: 20 }, top_up_rate: { api: "0.02" } },
  rolling: { cycle: "monthly" },
  carrying: { rollover: { api: { max: 40 } } },
  postpaid: { overage: { api: { rate: "0.009", max: 50 } } },
  both: { overage: { api: { rate: "0.01", max: "unlimited" } } },
  throttled: { concurrency: 3, input_caps: { limit: 50 } },
};

export function termsIn({ revised }: Edition, plan: PlanId): Terms {
  return { ...PLANS[plan], ...(revised && REVISIONS[plan]) };
}

/** The one pack, which auto top-up may buy in place of a block. */
export function packIn({ revised }: Edition): { credits: number; cents: number; plans: PlanId[] } {
  return {
    credits: 30,
    cents: revised ? 77 : 60,
    plans: ["monthly", "rolling", "postpaid", revised ? "both" : "tried"],
  };
}
