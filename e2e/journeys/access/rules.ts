// Who may use each page, route and server action. The walk fails on any that the build has and these lists lack.
// The lists are written apart from the table of permissions, so that a wrong line there or in a guard fails the walk.
import { STAFF_ROLES } from "@/lib/access/permissions";

export type Audience =
  | "anyone"
  | "signed in"
  | "members"
  | "owners"
  | "staff"
  | "admins and viewers"
  | "admins and support"
  | "admins"
  | "the demo";

/** `members` and `owners` are those of the account that is shown. */
export const PAGES: Partial<Record<Audience, string[]>> = {
  // An invitation shows itself to whoever has its link. Only its own address can answer it.
  anyone: [
    "/",
    "/pricing",
    "/pricing/guide",
    "/pricing/estimate",
    "/invitations/[id]",
    "/logo",
    "/portal/[token]",
    "/portal/ended",
    "/sign-in",
    "/sign-in/sent",
    "/sign-in/confirm",
    "/api/auth/[...nextauth]",
  ],
  "signed in": ["/welcome"],
  "the demo": ["/demo/mail"],
  members: [
    "/accounts/[id]",
    ...under(
      "/dashboard",
      ". usage usage/export requests requests/export requests/[id] credits statements keys settings",
    ),
  ],
  owners: ["/dashboard/billing"],
  // The overview sends a role without reports on to the accounts.
  staff: [
    ...under("/admin", ". accounts accounts/export accounts/ending accounts/[id]"),
    ...under(
      "/admin/accounts/[id]/view",
      ". credits statements usage usage/export requests requests/export requests/[entryId]",
    ),
  ],
  "admins and viewers": [
    "/admin/audit",
    ...under("/admin/revenue", ". figure export"),
    ...under("/admin/health", ". missing-outputs unpaid unbilled waived withheld"),
  ],
  admins: [
    ...under("/admin", "reversals catalog/scheduled"),
    ...under("/admin", "setup mail staff service-keys webhooks webhooks/[id] accounts/move accounts/[id]/terms"),
    ...under(
      "/admin/catalog",
      ". yaml new-operation operations/[id] new-plan plans/[id] plans/[id]/retire try backtest review history history/[version]",
    ),
  ],
};

/** Each is its file under app/, and its export without "Action". */
export const ACTIONS: Partial<Record<Audience, string[]>> = {
  anyone: from("(public)/sign-in/actions", "requestLink sampleSignIn"),
  "signed in": [
    ...from("(public)/welcome/actions", "openAccount"),
    ...from("(public)/invitations/actions", "answerInvitation"),
    ...from("(portal)/dashboard/settings/actions", "saveProfile"),
  ],
  owners: [
    ...from("(portal)/dashboard/settings/actions", "renameAccount saveAlerts closeAccount"),
    ...from("(portal)/dashboard/settings/member-actions", "invite withdrawInvitation changeRole removeMember"),
    ...from("(portal)/dashboard/billing/actions", "changePlan cancelPlan keepPlan saveCard openPortal buyCredits"),
    ...from("(portal)/dashboard/billing/actions", "buyPack startTrial"),
    ...from("(portal)/dashboard/billing/actions", "setAutoTopUp turnOffAutoTopUp setOverageCeiling setInvoiceDetails"),
  ],
  "admins and viewers": from("admin/actions", "refreshOverview"),
  "admins and support": from("admin/accounts/actions", "grant reverse issueKey limitKey withdrawKey suspend"),
  admins: [
    ...from("admin/actions", "prepareCall"),
    ...from("admin/accounts/actions", "openAccount setTerms resumeOverage takeBack adopt"),
    ...from("admin/accounts/actions", "refund allowOverage closeAccount"),
    ...from("admin/accounts/invoice-actions", "setInvoicing endInvoicing invoiceCredits recordPayment"),
    ...from("admin/health/actions", "settleInvoice"),
    ...from("admin/catalog/actions", "checkSource saveSource discardDraft savePlan removePlan tryRequest"),
    ...from("admin/catalog/actions", "startBacktest publish rollBack moveAccounts retirePlan callOffMove"),
    ...from("admin/accounts/actions", "editAccount setMember moveSelection"),
    ...from("admin/catalog/actions", "reorderPlan callOffCatalog"),
    ...from("admin/reversals/actions", "reverseSpan"),
    ...from("admin/catalog/pack-actions", "savePack removePack saveSignupCredits"),
    ...from("admin/accounts/trial-actions", "startTrial extendTrial"),
    ...from("admin/catalog/operation-actions", "previewOperation saveOperation removeOperation addFromOpenApi"),
    ...from("admin/health/actions", "checkLedger retryJobs retryEvent forgiveDebt compareWithStripe checkPermissions"),
    ...from("admin/staff/actions", "inviteStaff setStaffRole removeStaff setSupportLimit"),
    ...from("admin/mail/actions", "setMail sendTestMail"),
    ...from("admin/service-keys/actions", "createServiceKey revokeServiceKey"),
    ...from("admin/webhooks/actions", "addEndpoint updateEndpoint rollSecret removeEndpoint sendTest resend"),
  ],
  // Last, and leaving last of all, since the walk really does it.
  members: [
    ...from("(portal)/dashboard/overview-actions", "dismissAlert createFirstKey"),
    ...from("(portal)/dashboard/shell-actions", "switchAccount"),
    ...from("(portal)/dashboard/keys/actions", "createKey updateKey rollKey revokeKey"),
    ...from("(portal)/dashboard/settings/member-actions", "leaveAccount"),
  ],
};

/** The seller opened these for the account that is shown, under an admin's address. */
export const PORTAL_SESSIONS = ["member's portal session", "owner's portal session"] as const;

/** The outsider owns another account. Staff are members of none. The usage token is for the account that is shown. */
export const VISITORS = [
  "stranger",
  "usage token",
  "outsider",
  "member",
  "owner",
  ...PORTAL_SESSIONS,
  ...STAFF_ROLES,
] as const;
export type Visitor = (typeof VISITORS)[number];

export const ADMITTED: Record<Audience, readonly Visitor[]> = {
  anyone: VISITORS,
  "signed in": ["outsider", "member", "owner", ...STAFF_ROLES],
  members: [...PORTAL_SESSIONS, "member", "owner"],
  owners: ["owner's portal session", "owner"],
  staff: ["admin", "support", "viewer"],
  "admins and viewers": ["admin", "viewer"],
  "admins and support": ["admin", "support"],
  admins: ["admin"],
  "the demo": [],
};

export function listed(rules: Partial<Record<Audience, string[]>>): { name: string; audience: Audience }[] {
  return Object.entries(rules).flatMap(([audience, names]) =>
    names.map((name) => ({ name, audience: audience as Audience })),
  );
}

function under(path: string, names: string): string[] {
  return names.split(" ").map((name) => (name === "." ? path : `${path}/${name}`));
}

function from(file: string, names: string): string[] {
  return names.split(" ").map((name) => `app/${file}.ts ${name}Action`);
}
