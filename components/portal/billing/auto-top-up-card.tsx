import type { ReactNode } from "react";
import { ActionButton, Card, ConfirmDialog, Meter, Notice } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { autoTopUpState, comingRateRise, spendingFacts, topUpOffers, topUpRules } from "@/lib/billing/spending";
import { quoteAutoTopUp } from "@/lib/billing/spending/quote-auto-top-up";
import { formatDate, formatMoney, formatRate } from "@/lib/kit/format";
import type { AccountView } from "@/lib/ledger/types";
import { percentOf } from "../usage/words";
import { AutoTopUpBadge } from "./auto-top-up-badge";
import { AutoTopUpFields } from "./auto-top-up-fields";
import { autoTopUpSentence, costSentences } from "./auto-top-up-sentence";
import { type BillingView, cardText } from "./wording";

type Props = BillingView & Actions<"set" | "turnOff">;

export function AutoTopUpCard({ billing, timeZone, set, turnOff }: Props): ReactNode {
  const { account, card, taxAdded } = billing;
  const offers = topUpOffers(account);
  const settings = account.standing.controls.autoTopUp;
  if (!billing.paymentsOn || (offers.length === 0 && !settings)) return null;
  const terms = { ...spendingFacts(account), taxAdded };
  const state = autoTopUpState(account);
  const rules = topUpRules(account);
  const capCents = settings && BigInt(settings.capCents);
  const quote = capCents !== null && rules.length > 0 ? quoteAutoTopUp(terms, rules, capCents) : null;
  const rise = settings?.paused ? null : comingRateRise(account);
  const verb = !settings ? "Turn on" : settings.paused ? "Resume" : "Change";
  return (
    <Card id="auto-top-up" title="Auto top-up" actions={<AutoTopUpBadge state={state} />}>
      <div className="space-y-4">
        {"why" in state && (
          <Notice tone="warn">
            {state.why} {state.cure}
          </Notice>
        )}
        {state.status === "on" && <StoppedPools account={account} />}
        {rise && (
          <Notice tone="warn">
            On {formatDate(rise.from, timeZone)} the price of {rise.pool.name} rises to{" "}
            {formatRate(rise.rate, account.catalog.currency)} a credit. Auto top-up then pauses until you agree to it.
          </Notice>
        )}
        {quote && (
          <>
            <p className="text-[15px]">{autoTopUpSentence(quote, terms)}</p>
            {quote.overageCents !== 0n && <p className="text-muted">{costSentences(quote, terms).join(" ")}</p>}
            <CapMeter account={account} capCents={quote.capCents} />
          </>
        )}
        {!settings && (
          <p className="text-muted">
            Buy more credits automatically when they run out, up to a cap that you set, so that calls keep going
            through.
            {!card && " Save a card first."}
          </p>
        )}
        <div className="flex flex-wrap items-start gap-2">
          {card && offers.length > 0 && (
            <ConfirmDialog
              trigger={verb}
              triggerProps={{ variant: verb === "Resume" ? "primary" : undefined, "aria-label": `${verb} auto top-up` }}
              title={`${verb} auto top-up`}
              description={`You allow us to charge your ${cardText(card)} without asking each time. A call that does not fit buys as many ${billing.topUps.length > 0 ? "blocks" : "packs"} as it needs, and credits held for calls in flight count as spent.`}
              action={set}
              confirmLabel="Agree and save"
            >
              <AutoTopUpFields {...{ offers, rules, capCents, terms }} />
            </ConfirmDialog>
          )}
          {settings && <ActionButton action={turnOff}>Turn off</ActionButton>}
        </div>
      </div>
    </Card>
  );
}

/** Auto top-up may go on in one pool after it has stopped in another. */
function StoppedPools({ account }: { account: AccountView }): ReactNode {
  return [...account.catalog.pools.values()].map(({ id, name }) => {
    const state = autoTopUpState(account, id);
    return (
      "why" in state && (
        <Notice key={id} tone="warn" title={`Stopped for ${name}`}>
          {state.why} {state.cure}
        </Notice>
      )
    );
  });
}

function CapMeter({ account, capCents }: { account: AccountView; capCents: bigint }): ReactNode {
  const money = (cents: bigint): string => formatMoney(cents, account.catalog.currency, { trim: true });
  const period = account.standing.terms.cycle === "monthly" ? "this cycle" : "in the last 30 days";
  const text = `${money(account.autoTopUpSpentCents)} of ${money(capCents)} spent ${period}`;
  return (
    <div className="space-y-1.5">
      <Meter compact label="Spending cap" percent={percentOf(account.autoTopUpSpentCents, capCents)} valueText={text} />
      <p className="text-[13px] text-muted tabular-nums">{text}</p>
    </div>
  );
}
