// Customers' API keys: making, changing, rolling and revoking them, and finding whose a key is.
// It writes `api_keys` and the audit log, and only under the account's lock.

export { identifyKey } from "./identify-key";
export { findKey, type KeyRecord, listKeys } from "./list-keys";
export { createKey, type KeyFields, type MadeKey, revokeKey, rollKey, updateKey } from "./manage-keys";
