import type { AccountAnswer } from "@/lib/api/answers/account";
import type { PageAnswer } from "@/lib/api/paging";
import { MAX_STORED_CHARACTERS } from "@/lib/catalog/limits";
import { storedAddress } from "@/lib/kit/mail-address";
import type { Remote } from "../remote";
import type { Problem } from "./bad-cell";
import type { Customer } from "./read-customers";

const ROWS_AT_ONCE = 100;

/** An account that a row is about. */
export interface Match {
  account: AccountAnswer;
  /** Only the owner's address says that it is the row's. */
  byAddress?: true;
}

/** Every account that one of the rows could be about. */
export async function fetchAccounts(remote: Remote, customers: readonly Customer[]): Promise<AccountAnswer[]> {
  const accounts = new Map<string, AccountAnswer>();
  for (let from = 0; from < customers.length; from += ROWS_AT_ONCE) {
    const batch = customers.slice(from, from + ROWS_AT_ONCE);
    // A value that no account could have is refused later, with its row.
    const all = (read: (customer: Customer) => string | undefined): string[] =>
      batch.flatMap((customer) => read(customer) ?? []).filter((text) => text.length <= 2 * MAX_STORED_CHARACTERS);
    const { data } = await remote.call<PageAnswer<AccountAnswer>>("POST", "/accounts/find", {
      external_ids: all((each) => each.external_id ?? each.stripe_customer),
      stripe_customers: all((each) => each.stripe_customer),
      stripe_subscriptions: all((each) => each.stripe_subscription),
      emails: all((each) => each.email),
    });
    for (const account of data) accounts.set(account.id, account);
  }
  return [...accounts.values()];
}

/** An account that was made from Stripe's export goes by its customer's id, until the seller gives their own. */
function hasOwnId({ external_id: id, stripe_customer: customer }: AccountAnswer): boolean {
  return id !== null && id !== customer;
}

/**
 * Finds each row's account: by the seller's id, else by Stripe's ids, else by address. An address is used only to join
 * the seller's own file to Stripe's export, where the two have no id in common.
 */
export function matchAccounts(
  customers: readonly Customer[],
  accounts: readonly AccountAnswer[],
): { matches: Map<Customer, Match>; problems: Problem[] } {
  const index = (field: "external_id" | "stripe_customer" | "stripe_subscription"): Map<unknown, AccountAnswer> =>
    new Map(accounts.map((account) => [account[field], account]));
  const [byId, byCustomer, bySubscription] = [
    index("external_id"),
    index("stripe_customer"),
    index("stripe_subscription"),
  ];
  const matches = new Map<Customer, Match>();
  const rowOf = new Map<AccountAnswer, number>();
  const problems: Problem[] = [];
  const claim = (customer: Customer, match: Match): void => {
    const [row, first] = [customer.row, rowOf.get(match.account)];
    if (first === undefined) rowOf.set(match.account, row);
    else problems.push({ row, message: `Row ${first} is for the same account, ${match.account.id}. ${SAY_WHICH}` });
    matches.set(customer, match);
  };

  for (const customer of customers) {
    const { external_id: id, stripe_customer: customerId, stripe_subscription: subscriptionId } = customer;
    const atStripe = bySubscription.get(subscriptionId) ?? byCustomer.get(customerId);
    const account =
      id === undefined
        ? (atStripe ?? byId.get(customerId))
        : (byId.get(id) ?? (atStripe && !hasOwnId(atStripe) ? atStripe : undefined));
    if (account) claim(customer, { account });
  }

  const unclaimed = new Map<string | null, AccountAnswer[]>();
  for (const account of accounts) {
    if (!rowOf.has(account) && !account.closed_at)
      unclaimed.set(account.email, [...(unclaimed.get(account.email) ?? []), account]);
  }
  // Stripe often has several customers with one address. The one who pays is the account's.
  const payersFirst = customers.toSorted((a, b) => Number(!a.stripe_subscription) - Number(!b.stripe_subscription));
  for (const customer of payersFirst) {
    if (matches.has(customer) || !customer.email) continue;
    const fitting = (unclaimed.get(storedAddress(customer.email)) ?? []).filter((account) =>
      couldBe(customer, account),
    );
    const [account] = fitting;
    if (fitting.length > 1) {
      problems.push({
        row: customer.row,
        column: "email",
        message: `${fitting.length} accounts have this address. ${SAY_WHICH}`,
      });
    } else if (account && (customer.stripe_subscription || !rowOf.has(account)))
      claim(customer, { account, byAddress: true });
  }
  return { matches, problems };
}

const SAY_WHICH = "Give each row its account's external_id and stripe_customer.";

function couldBe(customer: Customer, account: AccountAnswer): boolean {
  if (customer.external_id !== undefined) {
    const isFromExport = account.stripe_customer !== null && account.external_id === account.stripe_customer;
    return isFromExport && !customer.stripe_customer && !customer.stripe_subscription;
  }
  return account.stripe_customer === null || (!!customer.stripe_subscription && account.stripe_subscription === null);
}
