// Billing sells plans and credits: it quotes each change, collects and refunds money, and keeps Stripe in step.
// It may touch Stripe, its own tables, the ledger, the catalog and the audit log, and changes credits only by commands.
export { type Adoption, isRunning, listSubscriptionsAtStripe, prepareAdoption } from "./adopt-customer";
export {
  adoptInto,
  adoptSubscription,
  hasAlready,
  prepareLaterAdoption,
  readAccountBooks,
  transactAdopting,
} from "./adopt-later";
export { SETTLEMENTS } from "./books/types";
export { buyCredits } from "./buy-credits";
export { cancelSubscription } from "./cancel-subscription";
export { changePlan, keepPlan } from "./change-plan";
export { changeSubscription, checkOutPlan, previewSubscription } from "./change-subscription";
export { applyMove, changeTerms, previewTerms, type TermsChange } from "./change-terms";
export { type CheaperPlan, comparePlans, type PlanComparison } from "./compare-plans";
export { listProblemEvents, receiveStripeEvent, retryStripeEvent } from "./events/inbox";
export { forgetSandbox } from "./forget-sandbox";
export { inspectStripe, signAsStripe } from "./inspect-stripe";
export { awaitInvoice, invoiceCredits } from "./invoices/invoice-credits";
export { listOverdueInvoices } from "./invoices/list-overdue";
export { grantPaidElsewhere, type PaidElsewhere } from "./invoices/paid-elsewhere";
export { type Commitment, readCommitments } from "./invoices/read-commitments";
export { endInvoicing, setInvoicing } from "./invoices/set-invoicing";
export { settleInvoice } from "./invoices/settle-invoice";
export { listPayments, type PaymentView } from "./list-payments";
export { listStatements, type PaidStatement, readPaidStatements, statedPeriods } from "./list-statements";
export { openBillingPortal, saveCard } from "./manage-card";
export { dropMoneyCheckpoints } from "./money-checkpoints";
export { type AccountMove, moveAccount, previewAccountMove } from "./move-account";
export type { PlanOutcome } from "./quotes/change";
export type { Bill, Quote } from "./quotes/quote";
export { type Billing, type PlanOffer, readBilling, type SubscriptionView } from "./read-billing";
export { type Cost, type CostKind, readSpanCosts, sumCosts } from "./read-costs";
export type { CycleCost } from "./read-cycle-cost";
export { readOverview } from "./read-overview";
export { refreshBilling, refreshBillingBriefly } from "./refresh-billing";
export { refund, refundPayment } from "./refund-payment";
export { addressLines, COUNTRIES, readInvoiceDetails, setInvoiceDetails } from "./set-invoice-details";
export { listStoppingDisputes, resumeOverage, setOverageWithoutCard } from "./spending/allow-overage";
export { setAutoTopUp, setOverageCeiling, turnOffAutoTopUp } from "./spending/set-spending";
export { checkStripeIdentity } from "./stripe/identity";
export type { InvoiceDetails } from "./stripe/invoice-details";
export { listMissingPermissions, probePermissions } from "./stripe/permissions";
export { moveOf } from "./timeline/phases";
export { blocksOf, topUpExpiry } from "./top-up-terms";
export { verifyMoney } from "./verify-money";
