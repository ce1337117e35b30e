import type { Books } from "../books/types";
import type { Lease } from "../lease";
import { cardFacts } from "../stripe/subscription-facts";
import { accountTags } from "../stripe/tags";

/** The account's customer at Stripe, who is made when first needed. */
export async function ensureCustomer(lease: Lease, { customer }: Books): Promise<string> {
  if (customer?.customerId) return customer.customerId;
  const { runtime, stripe, installation, accountId, atStripe } = lease;
  const { name, email } = await runtime.prisma.account.findUniqueOrThrow({ where: { id: accountId } });
  const metadata = accountTags(installation, accountId);
  const { id } = await stripe.customers.create({ name, email: email ?? undefined, metadata });
  await lease.note({ customerId: id });
  atStripe.customer = { deleted: false, card: cardFacts(null), balanceCents: 0n };
  return id;
}
