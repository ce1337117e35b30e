export type Interval = "month" | "year";

/** One plan in one edition of the price list. Money is in cents, and null is "not sold". */
export interface Sheet {
  id: string;
  month: number | null;
  year: number | null;
  allowance: number;
  /** Whole cents a credit, so that no story turns on rounding. */
  topUp?: number;
  overage?: number;
  noApi?: boolean;
  /** The allowance of its trial, if it has one. */
  trial?: number;
  /** The price of the one pack, on the plans that may buy it. */
  pack?: number;
  hidden?: boolean;
}

export type Edition = Readonly<Record<string, Sheet>>;

const FIRST: Sheet[] = [
  { id: "free", month: 0, year: null, allowance: 100 },
  { id: "hobby", month: 0, year: null, allowance: 150, pack: 900 },
  { id: "starter", month: 1000, year: null, allowance: 200, topUp: 5, pack: 900 },
  { id: "metered", month: 2000, year: 20_000, allowance: 300, overage: 2 },
  { id: "plus", month: 5000, year: 48_000, allowance: 600, topUp: 8, overage: 1, trial: 250, pack: 900 },
  { id: "standard", month: 10_000, year: 100_000, allowance: 1000, topUp: 10 },
  { id: "pro", month: 30_000, year: 300_000, allowance: 5000, topUp: 6 },
  { id: "enterprise", month: null, year: null, allowance: 50_000, topUp: 4 },
];

/** How each edition differs from the first. Null removes the plan. */
const CHANGES = {
  first: {},
  dearer: {
    hobby: { pack: 1200 },
    starter: { month: 1500, topUp: 7, pack: 1200 },
    metered: { month: 2400, year: 24_000, overage: 3 },
    plus: { month: 6000, year: 60_000, pack: 1200 },
    standard: { month: 12_000, year: 120_000, allowance: 1200, topUp: 12 },
    pro: { month: 36_000, year: 360_000 },
  },
  cheaper: {
    metered: { overage: 1 },
    plus: { month: 4000, year: 40_000 },
    standard: { month: 8000, year: 80_000, topUp: 9 },
    pro: { month: 25_000, year: 250_000, allowance: 4000 },
  },
  "without pro": { pro: null },
  "without standard": { standard: null },
  "without metered and plus": { metered: null, plus: null },
  "standard retired": { standard: { month: null, year: null } },
  "plus and standard hidden": { plus: { hidden: true }, standard: { hidden: true } },
  "monthly only": { metered: { year: null }, plus: { year: null }, standard: { year: null } },
} satisfies Record<string, Record<string, Partial<Sheet> | null>>;

export type EditionName = keyof typeof CHANGES;
export const EDITIONS = Object.keys(CHANGES) as EditionName[];
export const BLOCKS = [100, 500];
export const PACK_CREDITS = 300;
export const TRIAL_DAYS = 14;

export function editionOf(name: EditionName, freeHasApi: boolean): Edition {
  const changes: Record<string, Partial<Sheet> | null> = { free: { noApi: !freeHasApi }, ...CHANGES[name] };
  const kept = FIRST.filter(({ id }) => changes[id] !== null);
  return Object.fromEntries(kept.map((sheet) => [sheet.id, { ...sheet, ...changes[sheet.id] }]));
}

/** What an admin negotiates. */
export interface Deal {
  month?: number;
  year?: number;
  allowance?: number;
  api?: true;
  /** A story says in how many days the deal ends, and its player turns that into a time. */
  days?: number;
  until?: number;
}

const dollars = (cents: number | null | undefined) => (cents == null ? undefined : (cents / 100).toFixed(2));

export function overridesOf({ month, year, allowance, api, until }: Deal): object {
  const fields = { price: dollars(month), yearly_price: dollars(year), allowance: allowance && { api: allowance } };
  return JSON.parse(JSON.stringify({ ...fields, api_access: api, until: until && new Date(until) }));
}

export function catalogSource(edition: Edition): string {
  const planOf = ({ id, month, year, allowance, topUp, overage, noApi, hidden, trial }: Sheet) => ({
    ...{ name: id, price: dollars(month), yearly_price: dollars(year), allowance: { api: allowance } },
    top_up_rate: topUp && { api: dollars(topUp) },
    overage: overage && { api: { rate: dollars(overage), max: 3000 } },
    trial: trial && { days: TRIAL_DAYS, allowance: { api: trial } },
    api_access: noApi ? false : undefined,
    hidden,
  });
  const buyers = Object.values(edition).filter(({ pack }) => pack);
  const catalog = {
    ...{ format: 1, currency: "usd", pools: { api: { name: "Credits" } }, signup_plan: "free" },
    top_ups: { blocks: BLOCKS, expire: "never" },
    packs: {
      pack: { credits: { api: PACK_CREDITS }, price: dollars(buyers[0]?.pack), plans: buyers.map(({ id }) => id) },
    },
    plans: Object.fromEntries(Object.values(edition).map((sheet) => [sheet.id, planOf(sheet)])),
    operations: { lookup: { name: "Lookup", routes: ["GET /v1/lookup"], price: { base: 1 } } },
  };
  return `${JSON.stringify(catalog, null, 1)}\n`;
}
