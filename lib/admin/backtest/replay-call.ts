import { LRUCache } from "lru-cache";
import { changedMatches, withMinusOf } from "@/lib/catalog/pricing/across-versions";
import { chargesOn, setsOf } from "@/lib/catalog/pricing/price";
import { type Repricing, repriceCall, restoreInputs } from "@/lib/catalog/pricing/recorded-inputs";
import { sizeOf } from "@/lib/catalog/request/check-value";
import type { Catalog, Operation, PlanTerms } from "@/lib/catalog/types";
import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { SECOND_MS } from "@/lib/kit/time";
import { parseEntryId } from "@/lib/ledger/entry-id";
import type { Entry } from "@/lib/ledger/types";

/**
 * The first two keep what they were charged, the next three cost nothing, and the last two are priced: a plan's
 * limits apply only once its account is moved, and a call that is too fast is usually sent again.
 */
export type GapKind = "not_recorded" | "set_amount" | "removed" | "not_in_plan" | "refused" | "over_cap" | "over_rate";

export const GAPS: Record<GapKind, { why: (cause: string) => string; counted: string }> = {
  not_recorded: { why: (names) => `The draft needs ${names}, which was not recorded`, counted: "As charged" },
  set_amount: { why: () => "Captured for a set amount, not by its formula", counted: "As charged" },
  removed: { why: () => "The draft has no such operation", counted: "As 0" },
  not_in_plan: { why: (plan) => `The draft takes it out of the plan ${plan}`, counted: "As 0" },
  refused: { why: () => "The draft would refuse its inputs", counted: "As 0" },
  over_cap: { why: (input) => `Over the draft's cap on ${input}, once the account is moved`, counted: "Repriced" },
  over_rate: { why: (limit) => `Over a rate limit of ${limit}`, counted: "Repriced" },
};

export interface Gap {
  kind: GapKind;
  /** Made of the catalog's names and never of a caller's values, so that calls fall into few groups. */
  cause?: string;
  message?: string;
}

export interface Replay {
  pool: string;
  units: Units;
  gap?: Gap;
}

/** A debt is a part of its call's charge, whenever it is paid. */
export function chargedFor({ credits, detail }: Entry): Units {
  return credits + BigInt(detail.debt ?? 0);
}

/** Works out what recorded calls would cost under other catalogs. Most calls are alike, so it remembers prices. */
export class Replayer {
  private readonly changes = new Map<string, string[]>();
  private readonly prices = new LRUCache<string, Repricing>({
    maxSize: 2_000_000,
    sizeCalculation: (_, key) => key.length + 300,
  });

  /** `then` is the catalog that priced the entry, and `plan` is the account's plan. */
  replay(entry: Entry, then: Catalog, next: Catalog, plan: string): Replay {
    const charged = chargedFor(entry);
    const asRecorded = { pool: entry.pool, units: charged };
    const free = { pool: entry.pool, units: 0n };
    const old = then.operations.get(entry.operation ?? "");
    if (!old) return asRecorded;
    const operation = next.operations.get(old.id);
    if (!operation) return { ...free, gap: { kind: "removed" } };
    if (old.plans?.includes(plan) !== false && operation.plans?.includes(plan) === false) {
      return { ...free, gap: { kind: "not_in_plan", cause: plan } };
    }
    const changed = this.changedMatches(then, next, old, operation);
    const wasLetOff = old.freeWhen && entry.outcome === "failed" && chargesOn(old, entry.status ?? 0);
    if (isFree(entry, old, operation) && !(wasLetOff && changed.includes("free_when"))) return free;
    // A `when` or a `free_when` has no say in a charge that came through the seller API.
    const unknown = changed.filter((name) =>
      name === "free_when"
        ? entry.detail.route && (wasLetOff || operation.freeWhen)
        : name !== "when" || entry.detail.route,
    );
    if (unknown.length > 0) return { ...asRecorded, gap: { kind: "not_recorded", cause: unknown.join(", ") } };

    // A hold may be captured for an amount of the seller's choosing, or whole when a stream does not say its cost.
    const formerly = entry.outcome === null ? this.price(entry.detail, then, old, plan) : null;
    if (formerly && (formerly.kind !== "priced" || formerly.units !== entry.credits + entry.unpaid)) {
      return { ...asRecorded, gap: { kind: "set_amount" } };
    }
    const outputs = withMinusOf(operation, old, entry.detail.outputs);
    const price = this.price({ inputs: entry.detail.inputs, outputs }, next, operation, plan);
    if (price.kind === "refused") return { ...free, gap: { kind: "refused", message: price.message } };
    if (price.kind === "not_recorded") {
      return { ...asRecorded, gap: { kind: "not_recorded", cause: price.missing.join(", ") } };
    }
    if (operation.pool.id !== entry.pool) return { pool: operation.pool.id, units: price.units };
    const lost = entry.credits + entry.unpaid - charged;
    // The part of the price that was neither paid nor owed is left out, so that an unchanged price gives what was charged.
    // A lower price reduces that part first.
    return { pool: entry.pool, units: maxOf(minOf(price.units, charged), price.units - lost) };
  }

  private changedMatches(then: Catalog, next: Catalog, old: Operation, operation: Operation): string[] {
    const key = `${then.version} ${next.version} ${old.id}`;
    const changed = this.changes.get(key) ?? changedMatches(operation, old);
    this.changes.set(key, changed);
    return changed;
  }

  private price({ inputs, outputs }: Entry["detail"], catalog: Catalog, operation: Operation, plan: string): Repricing {
    const key = JSON.stringify([catalog.version, operation.id, inputs, outputs, operation.byPlan && plan]);
    const known = this.prices.get(key);
    if (known) return known;
    const price = repriceCall(operation, { inputs, outputs, plan });
    this.prices.set(key, price);
    return price;
  }
}

function isFree({ outcome, status, at, detail }: Entry, old: Operation, operation: Operation): boolean {
  const [wasCharged, isCharged] = [old, operation].map((each) => status === null || chargesOn(each, status));
  // A call can also fail with a charged status, as when its answer is not JSON.
  if (outcome === "failed") return wasCharged || !isCharged;
  if (wasCharged && !isCharged) return true;
  if (outcome !== "duplicate") return false;
  if (operation.duplicateWindowSeconds >= old.duplicateWindowSeconds) return true;
  const paidAt = parseEntryId(detail.duplicateOf ?? "")?.at ?? at;
  return at < paidAt + operation.duplicateWindowSeconds * SECOND_MS;
}

/** The input that is within its cap on the account's present terms (`kept`) and above it on the draft's (`moved`). */
export function passedCap(entry: Entry, operation: Operation, kept: PlanTerms, moved: PlanTerms): string | undefined {
  const lowered = [...moved.inputCaps].filter(([name, cap]) => cap < (kept.inputCaps.get(name) ?? Infinity));
  const inputs = lowered.length > 0 && restoreInputs(operation, entry.detail.inputs ?? {}).inputs;
  if (!inputs) return undefined;
  return lowered.find(([name, cap]) => setsOf(inputs).some((set) => (sizeOf(set[name] ?? false) ?? 0) > cap))?.[0];
}
