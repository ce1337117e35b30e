// An account's state, the entries of its ledger, and the views of it that the other folders read.
// Amounts typed `number` here are whole and at most 2^53 − 1, so that they can be stored as JSON. They become bigint
// before any arithmetic.
export * from "./entry";
export * from "./state";
export * from "./view";
