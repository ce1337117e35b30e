// Reports on one account's usage: requests, receipts, charts, forecasts and exports.
// It only reads: entries, rollups, draws and grants.

export type { ListPage } from "./entry-cursor";
export { listEntries } from "./list-entries";
export { listRefusals } from "./list-refusals";
export { listRequests, REQUEST_OUTCOMES, type RequestFilter } from "./list-requests";
export { readDailyUsage } from "./read-daily-usage";
export { readReceipt } from "./read-receipt";
export type { Totals } from "./read-series";
