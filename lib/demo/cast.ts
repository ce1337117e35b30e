import { SAMPLE_USERS } from "@/lib/access";
import type { Sample } from "./samples/sample";

export const HISTORY_DAYS = 90;
/** The oldest accounts open before their first calls, so that today lies well inside their cycle. */
export const OLDEST_DAYS = HISTORY_DAYS + 22;

type Part = keyof Sample["plans"];

/** Something that an account does, so many days before the demo's first start. */
export type Step = { daysAgo: number } & (
  | { does: "subscribe"; plan: Part }
  | { does: "auto_top_up"; capCents: bigint; threshold?: string }
  | {
      does:
        | "start_trial"
        | "commit"
        | "pay_invoice"
        | "buy_credits"
        | "get_gift"
        | "get_reversal"
        | "run_away"
        | "read_alerts";
    }
);

/** A sample account and its story. */
export interface Character {
  /** Its `external_id`. */
  id: string;
  name: string;
  /** The first is the account's own address. */
  owners: readonly string[];
  members?: readonly string[];
  /** The first makes the most calls. */
  keys: readonly string[];
  openedDaysAgo: number;
  negotiated?: true;
  /** What it tries to use, as a share of its allowance. */
  appetite: number;
  steps: readonly Step[];
}

/** The first is the one that the demo shows. */
export const CAST: readonly Character[] = [
  {
    id: "acme",
    name: "Acme Analytics",
    owners: [SAMPLE_USERS.customer],
    members: ["engineering@acme.example", "finance@acme.example"],
    keys: ["Production", "Nightly import", "Staging"],
    openedDaysAgo: OLDEST_DAYS,
    appetite: 1.22,
    steps: [
      { daysAgo: OLDEST_DAYS, does: "subscribe", plan: "large" },
      { daysAgo: 38, does: "buy_credits" },
      { daysAgo: 15, does: "auto_top_up", capCents: 9000n, threshold: "1300" },
      { daysAgo: 9, does: "get_gift" },
      { daysAgo: 5, does: "run_away" },
      { daysAgo: 3, does: "get_reversal" },
      { daysAgo: 0.03, does: "read_alerts" },
    ],
  },
  {
    id: "lending",
    name: "Example Lending",
    owners: ["owner@lending.example", SAMPLE_USERS.customer],
    keys: ["Underwriting", "Website"],
    openedDaysAgo: 87,
    appetite: 1.45,
    steps: [
      { daysAgo: 87, does: "subscribe", plan: "small" },
      { daysAgo: 70, does: "auto_top_up", capCents: 15_000n },
      { daysAgo: 62, does: "commit" },
      { daysAgo: 41, does: "pay_invoice" },
    ],
  },
  {
    id: "insurance",
    name: "Demo Insurance Group",
    owners: ["owner@insurance.example"],
    keys: ["Quotes", "Claims"],
    openedDaysAgo: OLDEST_DAYS - 6,
    negotiated: true,
    appetite: 0.5,
    steps: [],
  },
  {
    id: "maps",
    name: "Placeholder Maps",
    owners: ["owner@maps.example"],
    keys: ["Production"],
    openedDaysAgo: 74,
    appetite: 0.6,
    steps: [
      { daysAgo: 72, does: "subscribe", plan: "small" },
      { daysAgo: 26, does: "subscribe", plan: "large" },
    ],
  },
  {
    id: "realty",
    name: "Sample Realty",
    owners: ["owner@realty.example"],
    keys: ["Listings"],
    openedDaysAgo: 55,
    appetite: 1.2,
    steps: [{ daysAgo: 55, does: "subscribe", plan: "small" }],
  },
  {
    id: "labs",
    name: "Specimen Labs",
    owners: ["owner@labs.example", SAMPLE_USERS.customer],
    keys: ["Prototype"],
    openedDaysAgo: 12,
    appetite: 2.2,
    steps: [{ daysAgo: 6, does: "start_trial" }],
  },
];
