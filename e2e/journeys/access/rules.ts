// Who may use each page, route and server action. The walk fails on any that the build has and these lists lack.

export type Audience = "anyone" | "signed in" | "members" | "owners" | "admins" | "the demo";

/** `members` and `owners` are those of the account that is shown. */
export const PAGES: Record<Audience, string[]> = {
  // An invitation shows itself to whoever has its link. Only its own address can answer it.
  anyone: [
    "/",
    "/pricing",
    "/pricing/guide",
    "/pricing/estimate",
    "/invitations/[id]",
    "/logo",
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
  admins: [
    ...under("/admin", ". setup mail audit service-keys webhooks webhooks/[id] accounts accounts/export accounts/move"),
    ...under("/admin/health", ". missing-outputs unpaid unbilled waived withheld"),
    ...under(
      "/admin/catalog",
      ". yaml new-operation operations/[id] new-plan plans/[id] plans/[id]/retire try backtest review history history/[version]",
    ),
    ...under("/admin/accounts/[id]", ". terms"),
    ...under(
      "/admin/accounts/[id]/view",
      ". credits statements usage usage/export requests requests/export requests/[entryId]",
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
    ...from("(portal)/dashboard/billing/actions", "setAutoTopUp turnOffAutoTopUp setOverageCeiling setInvoiceDetails"),
  ],
  admins: [
    ...from("admin/actions", "refreshOverview prepareCall"),
    ...from("admin/accounts/actions", "openAccount issueKey setTerms resumeOverage grant takeBack"),
    ...from("admin/accounts/actions", "reverse refund suspend allowOverage closeAccount withdrawKey limitKey"),
    ...from("admin/catalog/actions", "checkSource saveSource discardDraft savePlan removePlan tryRequest"),
    ...from("admin/catalog/actions", "startBacktest publish rollBack moveAccounts retirePlan callOffMove"),
    ...from("admin/accounts/actions", "editAccount setMember moveSelection"),
    ...from("admin/catalog/actions", "reorderPlan"),
    ...from("admin/catalog/operation-actions", "previewOperation saveOperation removeOperation"),
    ...from("admin/health/actions", "checkLedger retryJobs retryEvent forgiveDebt compareWithStripe checkPermissions"),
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

/** The outsider owns another account. The admin is a member of none. */
export const VISITORS = ["stranger", "outsider", "member", "owner", "admin"] as const;
export type Visitor = (typeof VISITORS)[number];

export const ADMITTED: Record<Audience, readonly Visitor[]> = {
  anyone: VISITORS,
  "signed in": ["outsider", "member", "owner", "admin"],
  members: ["member", "owner"],
  owners: ["owner"],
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
