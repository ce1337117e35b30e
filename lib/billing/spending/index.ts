export {
  type AutoTopUpState,
  autoTopUpState,
  haltSentences,
  haltTitle,
  PAUSE_CAUSES,
  topUpRules,
} from "./auto-top-up-state";
export { mostOverageCents, openOverageCents, overageCents } from "./overage";
export { overageHalt, sentences, spendingFacts, whenCreditsRunOut } from "./read-spending";
export { comingInvoices, comingLossOfAccess, comingRateRise, comingTerms } from "./what-is-coming";
