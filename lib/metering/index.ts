// Prices calls and has the ledger hold and charge them: the seller's orders here, and HTTP requests in requests/.
// It may use the catalog, keys and the ledger's commands. It writes no table itself, and imports no web framework.
export { type BatchItem, type BatchOutcome, chargeBatch } from "./charge-batch";
export { chargeOrder, refuseOrder } from "./charge-order";
export { captureHold, holdOrder, releaseHold } from "./hold-order";
export type { Order, Payer } from "./price-order";
export type { Idempotent } from "./undo-late-commit";
