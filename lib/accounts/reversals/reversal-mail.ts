import type { Owner } from "@/lib/alerts/mail-owners";
import type { Pool } from "@/lib/catalog/types";
import { formatCount, formatCredits, formatDateTime } from "@/lib/kit/format";
import type { Reversal } from "@/lib/kit/generated/client";
import type { Mail } from "@/lib/kit/mail";
import type { Returned } from "@/lib/ledger/types";

export function reversalMail(
  { startsAt, endsAt, reason }: Pick<Reversal, "startsAt" | "endsAt" | "reason">,
  outcomes: readonly { pool: Pool; charges: number; returned: Returned }[],
  { email, timeZone, account }: Owner,
): Mail {
  const count = formatCount(
    outcomes.reduce((sum, { charges }) => sum + charges, 0),
    "charge",
  );
  const facts = outcomes.flatMap(({ pool, returned }) =>
    Object.entries({
      "back in your balance": returned.credits,
      "given as a gift, since their cycle or grant had ended": returned.regranted,
      "not returned, since their cycle or grant had ended": returned.ended - returned.regranted,
      "of overage that will not be invoiced": returned.overageDropped,
      "of invoiced overage, whose money is given back": returned.overageRefunded,
    }).flatMap(([what, units]) =>
      units > 0 ? { label: `${pool.name} ${what}`, value: formatCredits(BigInt(units), pool.decimals) } : [],
    ),
  );
  return {
    kind: "charges_reversed",
    to: [email],
    subject: `We have reversed ${count}`,
    paragraphs: [
      `We have reversed ${count} made between ${formatDateTime(startsAt, timeZone)} and ${formatDateTime(endsAt, timeZone)}. You need do nothing.`,
      `The reason: ${reason}`,
    ],
    facts: [{ label: "Account", value: account.name }, ...facts],
    action: { label: "See your usage", url: account.url },
    footer: "This mail goes to an account's owners.",
  };
}
