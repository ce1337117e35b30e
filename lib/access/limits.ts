export const SIGN_IN_LINK_MINUTES = 15;
export const SIGN_IN_MAILS_PER_HOUR = 5;
export const SIGN_IN_MAILS_PER_SOURCE_HOUR = 60;
export const SESSION_DAYS = 30;
export const INVITATION_DAYS = 7;
export const INVITATIONS_PER_DAY = 20;
export const MEMBERS_PER_ACCOUNT = 100;
export const MAX_NAME_LENGTH = 100;
