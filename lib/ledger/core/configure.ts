import { invalidRequest } from "@/lib/kit/errors";
import type { InputOf } from "../commands";
import { checkThresholds, STANDARD_THRESHOLDS } from "./alerts";
import { keepOverageForHolds } from "./holds";
import { pauseIfRateRose } from "./top-ups";
import type { WorkingState } from "./working-state";

const MAX_THRESHOLDS = 10;

export function configure(state: WorkingState, input: InputOf<"configure">): null {
  const { controls } = state.standing;
  if (input.autoTopUp?.pools.some(({ blockUnits }) => blockUnits <= 0)) {
    throw invalidRequest("block", "A block must be more than 0 credits.");
  }
  const mayStopOverage =
    input.overageBlocked || [input.hasCard, input.overageWithoutCard, input.byInvoice].includes(false);
  if (input.overageCeilings || mayStopOverage) keepOverageForHolds(state);
  const isNewCap = input.autoTopUp && input.autoTopUp.capCents !== controls.autoTopUp?.capCents;
  state.setControls({
    thresholds: input.thresholds ? checkedThresholds(input.thresholds) : controls.thresholds,
    autoTopUp: input.autoTopUp === undefined ? controls.autoTopUp : input.autoTopUp,
    overageCeilings: input.overageCeilings ?? controls.overageCeilings,
    overageBlocked: input.overageBlocked ?? controls.overageBlocked,
    hasCard: input.hasCard ?? controls.hasCard,
    overageWithoutCard: input.overageWithoutCard ?? controls.overageWithoutCard,
    byInvoice: input.byInvoice ?? controls.byInvoice,
    onSpike: input.onSpike ?? controls.onSpike,
    capAlertAt: isNewCap ? null : controls.capAlertAt,
  });
  pauseIfRateRose(state);
  // Whoever adds a threshold below the present usage can see that usage, and needs no mail about it.
  checkThresholds(state, { silently: true });
  return null;
}

function checkedThresholds(given: readonly number[]): number[] {
  const own = [...new Set(given)].filter((percent) => !STANDARD_THRESHOLDS.includes(percent));
  if (
    own.length > MAX_THRESHOLDS ||
    own.some((percent) => !Number.isInteger(percent) || percent < 1 || percent > 100)
  ) {
    throw invalidRequest("thresholds", `Give up to ${MAX_THRESHOLDS} whole percentages from 1 to 100.`);
  }
  return own.sort((a, b) => a - b);
}
