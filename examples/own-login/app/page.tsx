import type { Billing } from "farebox-sdk";
import type { ReactNode } from "react";
import { accountOf, FAREBOX_URL, farebox } from "../lib/farebox";
import { requireUser } from "../lib/session";
import { buyCredits, buyPlan, runReport, signOut } from "./actions";
import { Meter } from "./meter";

type Query = Promise<{ from?: string; refused?: string }>;

export default async function Home({ searchParams }: { searchParams: Query }): Promise<ReactNode> {
  const user = await requireUser();
  const { from, refused } = await searchParams;
  // The customer can be back from a checkout before Stripe has told Farebox of the payment.
  const billing = await farebox().getBilling(accountOf(user), { refresh: from === "checkout" ? "true" : "false" });
  const { token } = await farebox().createUsageToken(accountOf(user));
  return (
    <>
      <h1>{user.team.name}</h1>
      <p>
        You are signed in as {user.email}, on the {billing.plan} plan.
      </p>
      {refused && (
        <p role="alert">{refused === "insufficient_credits" ? "You have too few credits." : "That did not work."}</p>
      )}
      <h2>Usage</h2>
      <Meter url={FAREBOX_URL} token={token} />
      <form action={runReport}>
        <button type="submit">Run a report for 10 credits</button>
      </form>
      {user.role === "owner" && billing.payments_on && <Offers billing={billing} />}
      <h2>More</h2>
      {/* A plain link, since Next's own would fetch the route ahead and make a portal link for nothing. */}
      <a href="/portal">Open the portal</a>
      <form action={signOut}>
        <button type="submit">Sign out</button>
      </form>
    </>
  );
}

function Offers({ billing }: { billing: Billing }): ReactNode {
  const currency = billing.currency.toUpperCase();
  const plans = billing.offers.filter(
    ({ kind, interval, blocked }) => kind === "subscribe" && interval === "month" && !blocked,
  );
  return (
    <>
      <h2>Buy</h2>
      <form>
        {plans.map(({ plan, plan_name: name, price }) => (
          <button key={plan} type="submit" formAction={buyPlan.bind(null, plan)}>
            {name}, {price} {currency} a month
          </button>
        ))}
        {billing.top_ups.map(({ pool, credits, price }) => (
          <button key={`${pool} ${credits}`} type="submit" formAction={buyCredits.bind(null, pool, credits)}>
            {credits} credits, {price} {currency}
          </button>
        ))}
      </form>
    </>
  );
}
