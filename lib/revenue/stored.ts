import { FIGURES, type Figures, figuresOf } from "./arithmetic/figures";
import type { Sale } from "./arithmetic/sale";

// JSON has no bigint, so amounts are stored as digits.

export function figuresToJson(figures: Figures): Record<string, string> {
  return Object.fromEntries(
    FIGURES.flatMap((figure) => (figures[figure] === 0n ? [] : [[figure, `${figures[figure]}`]])),
  );
}

export function figuresFromJson(json: unknown): Figures {
  return figuresOf((figure) => BigInt((json as Record<string, string> | null)?.[figure] ?? 0));
}

export function withDigits(value: unknown): string {
  return JSON.stringify(value, (_, each) => (typeof each === "bigint" ? `${each}` : each));
}

/** A sale has no text of its own, so every string in it is an amount. */
export function saleFromText(text: string): Sale {
  return JSON.parse(text, (_, each) => (typeof each === "string" ? BigInt(each) : each));
}
