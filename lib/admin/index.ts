// What the console shares with the seller API and the portal. The console's own workflows are imported by file.

export { createServiceKey, identifyServiceKey } from "@/lib/access/service-keys";
export { type Actor, adminActor, auditAccount, recordAudit } from "@/lib/audit";
export { grantCredits, reverseCharge, takeBackCredits } from "@/lib/accounts/adjust-credits";
export { setOverageWithoutCard } from "./accounts/allow-overage";
export { changeTerms } from "./accounts/change-terms";
export { closeAccount } from "@/lib/accounts/change-account";
export { setSuspended } from "./accounts/set-suspended";
