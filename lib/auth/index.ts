// Signing in, and the guards that every page and server action starts with.
// It may use Next and next-auth. Users and sessions are stored by `lib/access`.

export { memberAction, publicAction, staffAction, userAction } from "./actions";
export { brandOf } from "./brand";
export type { FormAction } from "./form-state";
export {
  currentVisitor,
  leaveLocalhost,
  type MemberContext,
  requireMember,
  requireStaff,
  requireUser,
  sessionCookie,
  type UserContext,
} from "./guards";

/** What Next gives a page of its query. */
export type SearchParams = Promise<Record<string, string | string[] | undefined>>;
