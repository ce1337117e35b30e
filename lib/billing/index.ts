// Billing sells plans and credits: it quotes each change, collects and refunds money, and keeps Stripe in step.
// It may touch Stripe, its own tables, the ledger, the catalog and the audit log, and changes credits only by commands.
export { prepareAdoption } from "./adopt-customer";
export { buyCredits } from "./buy-credits";
export { cancelSubscription } from "./cancel-subscription";
export { changePlan, keepPlan } from "./change-plan";
export { applyMove, changeTerms, previewTerms, type TermsChange } from "./change-terms";
export { listProblemEvents, receiveStripeEvent, retryStripeEvent } from "./events/inbox";
export { type CheaperPlan, findCheaperPlan } from "./find-cheaper-plan";
export { forgetSandbox } from "./forget-sandbox";
export { inspectStripe, signAsStripe } from "./inspect-stripe";
export { isPaymentCursor, listPayments, type PaymentView } from "./list-payments";
export { openBillingPortal, saveCard } from "./manage-card";
export { type AccountMove, moveAccount, previewAccountMove } from "./move-account";
export type { PlanOutcome } from "./quotes/change";
export type { Bill, Quote } from "./quotes/quote";
export { type Billing, type PlanOffer, readBilling, type SubscriptionView } from "./read-billing";
export { type Revenue, readRevenue } from "./read-revenue";
export { refreshBilling, refreshBillingBriefly } from "./refresh-billing";
export { refund, refundPayment } from "./refund-payment";
export { listStoppingDisputes, resumeOverage, setOverageWithoutCard } from "./spending/allow-overage";
export { setAutoTopUp, setOverageCeiling, turnOffAutoTopUp } from "./spending/set-spending";
export { checkStripeIdentity } from "./stripe/identity";
export { listMissingPermissions, probePermissions } from "./stripe/permissions";
export { moveOf } from "./timeline/phases";
export { verifyMoney } from "./verify-money";
