import { memberActor } from "@/lib/audit";

/** A customer who acts in the portal, which leaves nothing in the audit log. */
export const MEMBER = memberActor({ email: "member@example.com" });
