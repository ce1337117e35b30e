export { identifyKey } from "./identify-key";
export { findKey, type KeyRecord, listKeys } from "./list-keys";
export { createKey, type KeyFields, type MadeKey, revokeKey, rollKey, updateKey } from "./manage-keys";
