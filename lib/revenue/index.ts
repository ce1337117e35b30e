// Revenue says what each month billed, earned and deferred, and stores a month once it has ended.
// It reads billing's tables and the ledger's, and writes only its own. The arithmetic is pure, in `arithmetic/`.
export { FIGURES, type Figure, type Figures } from "./arithmetic/figures";
export { closeEndedMonths, reopenMonths } from "./close-months";
export { revenueCsv } from "./export-revenue";
export { isMonth, MONTH_FORM, type Month, monthsAfter } from "./months";
export { readAccountsBehind, readPaymentsBehind } from "./read-behind";
export { findMonth, findOpenMonth, listAccountRevenue, readTotals } from "./read-report";
export { readTakings, type Takings } from "./read-takings";
export { dropMonthChecks, verifyRevenue } from "./verify-revenue";
export { FIGURE_WORDS } from "./words";
