// What can be done to an account: make, import, rename, suspend or close it, set its members, and adjust its credits.
// It writes account rows and the audit log, changes balances only through the ledger, and reaches Stripe only through billing.

export { forgiveDebt, grantCredits, reverseCharge, takeBackCredits } from "./adjust-credits";
export { closeAccount, setSuspended } from "./change-account";
export { createAccount, renameAccount } from "./create-account";
export { type AccountRecord, findAccount, findAccounts, listAccounts } from "./find-accounts";
export { findByExternalId } from "./find-by-external-id";
export { importToAccount, previewImport } from "./import-to-account";
export { replaceOwner, setMember, setMembers } from "./set-members";
export { hasHadFreeAllowance, openOwnAccount, signInUser } from "./sign-up";
export { giveSignupCredits } from "./signup-credits";
export { extendTrial, listOfferedTrials, startOwnTrial, startTrial } from "./trials";
