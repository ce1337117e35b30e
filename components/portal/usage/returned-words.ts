import { sentences } from "@/lib/billing/spending";
import { formatCredits } from "@/lib/kit/format";
import type { Returned } from "@/lib/ledger/types";

/** What became of a reversed charge's credits, but for those that went back to the balance. */
export function returnedNotes(returned: Returned, decimals: number): string {
  const { ended, regranted, overageDropped, overageRefunded } = returned;
  const credits = (units: number): string => formatCredits(BigInt(units), decimals);
  return sentences(
    ended > 0 && `${credits(ended)} could not come back, since their cycle or grant had ended.`,
    regranted > 0 && "They were given as a gift instead.",
    overageDropped > 0 && `${credits(overageDropped)} of overage will not be invoiced.`,
    overageRefunded > 0 && `${credits(overageRefunded)} of overage had been invoiced, and that money is given back.`,
  );
}

export function returnedSentences(returned: Returned, decimals: number): string {
  const back = formatCredits(BigInt(returned.credits), decimals);
  return sentences(returned.credits > 0 && `${back} came back to the balance.`, returnedNotes(returned, decimals));
}
