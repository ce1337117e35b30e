// The catalog's `signup_credits`: how they are read and judged.
import { parseExpiry } from "./expiry";
import type { Field } from "./field";
import { isUnlimited, parsePerPool } from "./terms/per-pool";
import type { Catalog } from "./types";
import { quoted } from "./words";

export function parseSignupCredits(field: Field, context: Pick<Catalog, "pools">): Catalog["signupCredits"] {
  if (!field.given) return null;
  const example = `{ ${[...context.pools.keys()][0]}: 2500 }`;
  const written = field.allow(["credits", "expire"]).need("credits", example);
  if (written.value instanceof Map && written.value.size === 0) {
    written.refuse(`There are no credits here. Write some, such as ${example}, or remove signup_credits.`);
  }
  const credits = parsePerPool(written, context, "2500", (entry, pool) => entry.credits(pool, 1n));
  return { credits, expire: parseExpiry(field.get("expire")) };
}

export function checkSignupCredits({ signupCredits, plans, signupPlan }: Catalog, written: Field): void {
  const plan = plans.get(signupPlan);
  for (const pool of signupCredits?.credits.keys() ?? []) {
    if (!plan || !isUnlimited(plan, pool)) continue;
    const cause = `The pool ${quoted(pool)} is unlimited on the sign-up plan`;
    written.get("credits").get(pool).forbid(`${cause}, so nobody needs these credits. Remove them.`);
  }
}
