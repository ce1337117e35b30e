interface MailKindInfo {
  name: string;
  /** Finishes the sentence "It is sent when…". */
  when: string;
  /** Why it cannot be turned off. A kind without this can be. */
  alwaysSent?: string;
}

/** Every mail that a customer can get, in the order in which the console lists them. An alert's kind is its mail's kind. */
export const MAIL_KINDS = {
  sign_in: { name: "Sign-in link", when: "someone asks to sign in", alwaysSent: "Nobody could sign in without it." },
  invitation: { name: "Invitation", when: "an owner invites a member" },
  threshold: { name: "Allowance running out", when: "usage passes 80%, 100% or a share that an owner chose" },
  credits_low: { name: "Credits running low", when: "a fifth of an account's packs and sign-up credits is left" },
  calls_refused: { name: "Calls refused", when: "a call is refused for lack of credits" },
  key_budget_reached: { name: "Key budget reached", when: "a key has spent its budget" },
  spike: { name: "Sudden rise", when: "an hour's spending is far above the usual" },
  top_up_bought: { name: "Top-up bought", when: "bought credits arrive" },
  top_up_failed: { name: "Top-up failed", when: "the payment for a top-up fails" },
  spending_cap_reached: { name: "Spending cap met", when: "auto top-up would pass its cap" },
  auto_top_up_paused: { name: "Auto top-up paused", when: "auto top-up stops until an owner acts" },
  trial_ending: { name: "Trial ending", when: "a trial has 3 days left" },
  trial_ended: { name: "Trial ended", when: "a trial runs out with no subscription" },
  billing_problem: {
    name: "Billing problem",
    when: "a payment fails or is disputed, an invoice is overdue, or a plan ends unpaid",
  },
  price_change: { name: "Prices change", when: "a catalog is scheduled that changes what the account's calls cost" },
  plan_move: { name: "New plan terms", when: "the account is to move to other terms at its next cycle" },
  charges_reversed: { name: "Charges reversed", when: "a bulk reversal has reversed the account's charges" },
} as const satisfies Record<string, MailKindInfo>;

export type MailKind = keyof typeof MAIL_KINDS;

export function listMailKinds(): (MailKindInfo & { kind: MailKind })[] {
  return (Object.keys(MAIL_KINDS) as MailKind[]).map((kind) => ({ kind, ...MAIL_KINDS[kind] }));
}
