import { topUpExpiry } from "@/lib/billing";
import { poolsLeaving } from "@/lib/catalog/leaving";
import type { Kit } from "@/lib/kit/kit";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { addressesOf, claimFor } from "./mailbox-claims";

/**
 * Gives a new account the catalog's sign-up credits, unless its mailbox has had them. By default it must be on the
 * sign-up plan and have an address. `wanted` gives them to any account, or withholds them.
 */
export async function giveSignupCredits(kit: Kit, account: LockedAccount, wanted?: boolean): Promise<void> {
  const { signupCredits, signupPlan, next } = account.catalog;
  if (!signupCredits || wanted === false) return;
  const view = await account.view();
  const addresses = await addressesOf(account.tx, account.id);
  if (!wanted && (view.standing.terms.id !== signupPlan || addresses.length === 0)) return;
  // The account's first address is the one that signed up. A refusal must not use up its other owners' claims.
  if (!(await claimFor(kit, account.tx, "signup_credits", addresses.slice(0, 1)))) return;
  const expiresAt = topUpExpiry(view, signupCredits.expire);
  // The ledger refuses a grant in a pool that a scheduled catalog removes, and that must not stop the sign-up.
  const leaving = next ? poolsLeaving(account.catalog, next.catalog) : [];
  for (const [pool, units] of signupCredits.credits) {
    if (leaving.some(({ id }) => id === pool)) continue;
    await account.apply({ type: "grant", kind: "gift", pool, units, reason: "Sign-up credits", expiresAt });
  }
}
