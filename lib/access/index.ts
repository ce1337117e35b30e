// Who may come in: users, members, staff, sessions, service keys, and the table of what each may do.
// It writes those tables and the audit log, and queues mail. It knows nothing of balances or of Next.

export { checkedAddress } from "./address";
export { acceptInvitation, declineInvitation, findInvitations, inviteMember, withdrawInvitation } from "./invitations";
export * from "./limits";
export { addMembers, changeRole, listMembers, listOwnerEmails, removeMember } from "./members";
export * from "./permissions";
export { createPortalLink, endPortalSessions } from "./portal-sessions";
export { createServiceKey, identifyServiceKey, listServiceKeys, revokeServiceKey } from "./service-keys";
export { findSignInLink, sendSignInLink } from "./sign-in-links";
export { inviteStaff, listStaff, type StaffMember, setStaffRole } from "./staff";
export * from "./types";
export { accountOfUsageToken, isUsageToken, makeUsageToken } from "./usage-tokens";
export { chooseAccount, presentZoneName, SAMPLE_USERS, updateProfile } from "./users";
