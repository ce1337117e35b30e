// Customers' API keys: making, changing, rolling and revoking them, and finding whose a key is.
// It writes `api_keys`, `key_changes` and the audit log, and only under the account's lock.

export { identifyKey } from "./identify-key";
export { eraseKeyChangeAddresses, KEY_ACTIONS, type KeyChange, listKeyChanges } from "./key-changes";
export { announceEndedKeys, announceExpiredKeys } from "./key-news";
export { findKey, type KeyRecord, listKeys } from "./list-keys";
export { createKey, type KeyFields, type MadeKey, type NewKey, revokeKey, rollKey, updateKey } from "./manage-keys";
