export { CreditsView } from "./credits/credits-view";
export { OverviewView } from "./overview/overview-view";
export { ReceiptView } from "./requests/receipt-view";
export { RequestsView } from "./requests/requests-view";
export { StatementsView } from "./statements/statements-view";
export { UsageView } from "./usage-view";
