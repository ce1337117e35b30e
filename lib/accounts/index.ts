export { createAccount, renameAccount } from "./create-account";
export { type AccountRecord, findAccount, listAccounts } from "./find-accounts";
export { identifyKey } from "@/lib/keys/identify-key";
export { findKey, type KeyRecord, listKeys } from "@/lib/keys/list-keys";
export { createKey, type KeyFields, type MadeKey, revokeKey, rollKey, updateKey } from "@/lib/keys/manage-keys";
