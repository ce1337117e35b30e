export { forgiveDebt, grantCredits, reverseCharge, takeBackCredits } from "./adjust-credits";
export { closeAccount, setSuspended } from "./change-account";
export { createAccount, renameAccount } from "./create-account";
export { type AccountRecord, findAccount, listAccounts } from "./find-accounts";
export { hasHadFreeAllowance, openOwnAccount, signInUser } from "./sign-up";
