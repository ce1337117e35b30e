// An operation's price: its rule, the values that the rule is given, and its result.

import type { Units } from "@/lib/kit/amounts";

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
