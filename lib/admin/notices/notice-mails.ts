import type { Owner } from "@/lib/alerts/mail-owners";
import { type CustomerChange, changeText, sidesText } from "@/lib/catalog/describing/describe-changes";
import { formatCount, formatDate, formatDateTime, formatNumber } from "@/lib/kit/format";
import type { Kit } from "@/lib/kit/kit";
import type { Mail } from "@/lib/kit/mail";
import type { Instant } from "@/lib/kit/time";

const MAX_CHANGES = 10;
const FOOTER = "Changes of price go to an account's owners.";

/** One pool's last 30 days, in credits as decimal text. */
export type UsageAtNewPrices = { pool: string; charged: string; repriced: string };

export interface PriceNews {
  at: Instant;
  /** Only those of the operations that the account calls. */
  changes: readonly CustomerChange[];
  usage: readonly UsageAtNewPrices[];
  /** Calls that the new catalog would refuse, and calls whose new price depends on something that was not recorded. */
  refused: number;
  unknown: number;
}

export function priceChangeMail({ settings }: Kit, news: PriceNews, { email, timeZone, account }: Owner): Mail {
  const { at, changes, usage, refused, unknown } = news;
  const more = changes.length - MAX_CHANGES;
  return {
    kind: "price_change",
    to: [email],
    subject: `Prices change on ${formatDate(at, timeZone)}`,
    paragraphs: [
      `From ${formatDateTime(at, timeZone)}, new prices apply to calls that you make. Until then nothing changes.`,
      ...changes.slice(0, MAX_CHANGES).map(changeText),
      ...(more > 0 ? [`The pricing page has ${formatNumber(more)} more that affect you.`] : []),
      "Here are your last 30 days as they were charged, and what the same calls would cost at the new prices.",
      ...(refused > 0 ? [`${formatCount(refused, "call")} would no longer be served, and count as 0.`] : []),
      ...(unknown > 0
        ? [`The new price of ${formatCount(unknown, "call")} cannot be told yet, so the old one counts.`]
        : []),
    ],
    facts: [
      { label: "Account", value: account.name },
      ...usage.flatMap(({ pool, charged, repriced }) => [
        { label: `${pool}, as charged`, value: formatNumber(charged) },
        { label: `${pool}, at the new prices`, value: formatNumber(repriced) },
      ]),
    ],
    action: { label: "See all that changes", url: `${settings.url}/pricing#changes` },
    footer: FOOTER,
  };
}

export interface MoveNews {
  at: Instant;
  change: CustomerChange;
  usage: readonly Omit<UsageAtNewPrices, "repriced">[];
}

export function planMoveMail({ at, change, usage }: MoveNews, { email, timeZone, account }: Owner): Mail {
  return {
    kind: "plan_move",
    to: [email],
    subject: `Your plan changes on ${formatDate(at, timeZone)}`,
    paragraphs: [
      `From ${formatDateTime(at, timeZone)}, your account is on the new terms of ${change.name}. Until then nothing changes.`,
      sidesText(change),
    ],
    facts: [
      { label: "Account", value: account.name },
      ...usage.map(({ pool, charged }) => ({ label: `${pool} in your last 30 days`, value: formatNumber(charged) })),
    ],
    action: { label: "See your plan", url: `${account.url}?page=billing` },
    footer: FOOTER,
  };
}
