// Spending says what auto top-up and overage cost and will do next, in the same words for every page and mail.
// What this file exports only reads an account's view, and touches neither the database nor Stripe.
export {
  type AutoTopUpState,
  autoTopUpState,
  haltSentences,
  haltTitle,
  PAUSE_CAUSES,
  topUpOffers,
  topUpRules,
} from "./auto-top-up-state";
export { type Forecast, forecastSpending } from "./forecast-spending";
export { mostOverageCents, openOverageCents, overageCents } from "./overage";
export { overageHalt, sentences, spendingFacts, whenCreditsRunOut } from "./read-spending";
export { comingInvoices, comingLossOfAccess, comingRateRise, comingTerms } from "./what-is-coming";
