// What can be done to an account: make, rename, suspend or close it, set its members, and adjust its credits.
// It writes account rows and the audit log, changes balances only through the ledger, and never calls Stripe.

export { forgiveDebt, grantCredits, reverseCharge, takeBackCredits } from "./adjust-credits";
export { closeAccount, setSuspended } from "./change-account";
export { createAccount, renameAccount } from "./create-account";
export { type AccountRecord, findAccount, listAccounts } from "./find-accounts";
export { findByExternalId } from "./find-by-external-id";
export { replaceOwner, setMember, setMembers } from "./set-members";
export { hasHadFreeAllowance, openOwnAccount, signInUser } from "./sign-up";
export { giveSignupCredits } from "./signup-credits";
export { extendTrial, listOfferedTrials, startOwnTrial, startTrial } from "./trials";
