import type { Field } from "../field";
import { packsFor } from "../packs";
import { hasAllowance } from "../terms/per-pool";
import type { Catalog, PlanTerms } from "../types";
import { quoted } from "../words";

/** Judges the plans as customers will see them side by side. */
export function checkPlans(catalog: Catalog, written: Field): void {
  const named = new Map<string, PlanTerms>();
  for (const plan of catalog.plans.values()) {
    const field = written.get(plan.id);
    const visible = plan.name
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, "");
    if (visible === "") field.get("name").forbid("This name would show as nothing. Write one that can be read.");
    const twin = named.get(visible);
    if (twin) {
      const message = `The plan ${quoted(twin.id)} is called ${quoted(twin.name)} too, so customers could not tell them apart. Choose another name.`;
      // A retired plan has no price, and may leave its name to the plan that follows it.
      if (twin.priceCents === null || plan.priceCents === null) field.get("name").warn(message);
      else field.get("name").forbid(message);
    }
    if (!twin || twin.priceCents === null) named.set(visible, plan);
    if (
      plan.priceCents &&
      !hasAllowance(plan) &&
      plan.overage.size + plan.topUpRate.size + packsFor(catalog, plan).length === 0
    ) {
      field.warn(`${quoted(plan.name)} has a price, but gives no credits and sells none. Give it an allowance.`);
    }
  }
}
