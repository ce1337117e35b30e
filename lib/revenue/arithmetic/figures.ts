/** What is reported of a month, for a payment, an account or all accounts. */
export const FIGURES = [
  "deferredOpening",
  "unbilledOpening",
  "billed",
  "refunded",
  "earned",
  "subscriptions",
  "creditsUsed",
  "creditsExpired",
  "overage",
  "deferredClosing",
  "unbilledClosing",
  "cash",
  "tax",
  "receivableClosing",
  "recurringOpening",
  "recurringNew",
  "recurringExpansion",
  "recurringContraction",
  "recurringChurn",
  "recurringClosing",
] as const;

export type Figure = (typeof FIGURES)[number];

/** Minor units. Only `cash` and `tax` have tax in them. */
export type Figures = Readonly<Record<Figure, bigint>>;

export function figuresOf(centsOf: (figure: Figure) => bigint): Figures {
  const figures = {} as Record<Figure, bigint>;
  for (const figure of FIGURES) figures[figure] = centsOf(figure);
  return figures;
}

export const NO_FIGURES = figuresOf(() => 0n);

export function sumFigures(parts: readonly Figures[]): Figures {
  return figuresOf((figure) => parts.reduce((sum, part) => sum + part[figure], 0n));
}

export function hasFigures(figures: Figures): boolean {
  return FIGURES.some((figure) => figures[figure] !== 0n);
}

/** A later month in which nothing has happened, so it opens and closes with these closing balances. */
export function carriedForward(figures: Figures): Figures {
  const { deferredClosing, unbilledClosing, receivableClosing, recurringClosing } = figures;
  return {
    ...NO_FIGURES,
    deferredOpening: deferredClosing,
    unbilledOpening: unbilledClosing,
    recurringOpening: recurringClosing,
    deferredClosing,
    unbilledClosing,
    receivableClosing,
    recurringClosing,
  };
}

/** The left side of the revenue equation less its right side, which is 0 in sound books. */
export function imbalanceOf(figures: Figures): bigint {
  const { deferredOpening, unbilledOpening, billed, refunded, earned, deferredClosing, unbilledClosing } = figures;
  return deferredClosing - unbilledClosing - (deferredOpening - unbilledOpening + billed - refunded - earned);
}
