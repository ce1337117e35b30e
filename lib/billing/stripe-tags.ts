import { z } from "zod";
import type { Kit } from "@/lib/kit/kit";
import type { Payment, PaymentKind } from "./books/types";

/** The names of Farebox's metadata at Stripe. */
export const TAG = {
  installation: "farebox_installation",
  account: "farebox_account",
  payment: "farebox_payment",
  plan: "farebox_plan",
  quote: "farebox_quote",
  request: "farebox_request",
  kind: "farebox_kind",
  credits: "farebox_credits",
  entries: "farebox_entries",
  pack: "farebox_pack",
  prepaid: "farebox_prepaid",
} as const;

/** The id that tells this installation's objects from others in the same Stripe account. A migration made it. */
export async function installationId(kit: Kit): Promise<string> {
  const known = kit.shared("stripe-installation", (): { id?: string } => ({}));
  known.id ??= (await kit.prisma.stripeNote.findUniqueOrThrow({ where: { name: "installation" } })).value;
  return known.id;
}

/** Keeps a fact about the Stripe account itself, such as its mode or the place reached in its events. */
export async function saveStripeNote({ prisma }: Kit, name: string, value: string): Promise<void> {
  await prisma.stripeNote.upsert({ where: { name }, create: { name, value }, update: { value } });
}

export function accountTags(installation: string, accountId: string): Record<string, string> {
  return { [TAG.installation]: installation, [TAG.account]: accountId };
}

type Tagged = Pick<Payment, "kind"> &
  Partial<
    Pick<
      Payment,
      "grantOn" | "daysUntilDue" | "creditsExpireAt" | "pool" | "units" | "pack" | "afterSeq" | "throughSeq"
    >
  >;

/** Says on an invoice what it buys, so that a payment which a restored backup lacks can be rebuilt. */
export function paymentTags(
  id: string,
  { kind, pool, units, pack, afterSeq, throughSeq, ...terms }: Tagged,
): Record<string, string> {
  const { grantOn, daysUntilDue, creditsExpireAt } = terms;
  return {
    ...(grantOn ? { [TAG.prepaid]: `${grantOn} ${daysUntilDue} ${creditsExpireAt?.getTime() ?? "never"}` } : {}),
    [TAG.payment]: id,
    [TAG.kind]: kind,
    ...(pool && units ? { [TAG.credits]: `${units} ${pool}` } : {}),
    ...(pack ? { [TAG.pack]: JSON.stringify(pack) } : {}),
    ...(throughSeq ? { [TAG.entries]: `${afterSeq} ${throughSeq}` } : {}),
  };
}

const REBUILT: readonly PaymentKind[] = ["top_up", "auto_top_up", "overage", "prepaid"];

/** What an invoice bought. Any other kind reads as an upgrade with no purchase, which buys nothing and is given back. */
export function paymentFromTags(tags: Readonly<Record<string, string>>): Tagged {
  const [, units, pool] = /^(\d{1,16}) (.+)$/.exec(tags[TAG.credits] ?? "") ?? [];
  const [, after, through] = /^(\d{1,16}) (\d{1,16})$/.exec(tags[TAG.entries] ?? "") ?? [];
  const [, grantOn, days, end] = /^(issue|payment) (\d{1,3}) (?:(\d{1,15})|never)$/.exec(tags[TAG.prepaid] ?? "") ?? [];
  return {
    ...(grantOn === "issue" || grantOn === "payment"
      ? { grantOn, daysUntilDue: Number(days), creditsExpireAt: end ? new Date(Number(end)) : null }
      : {}),
    kind: REBUILT.find((kind) => kind === tags[TAG.kind]) ?? "upgrade",
    ...(pool && units ? { pool, units: BigInt(units) } : {}),
    ...packFromTag(tags[TAG.pack]),
    ...(after && through ? { afterSeq: BigInt(after), throughSeq: BigInt(through) } : {}),
  };
}

const SOLD_PACK = z.object({
  id: z.string(),
  name: z.string(),
  expire: z.union([z.enum(["never", "cycle-end"]), z.object({ months: z.int() }), z.object({ days: z.int() })]),
});

/** The seller can edit metadata at Stripe, so a tag that cannot be read leaves the credits an ordinary top-up. */
function packFromTag(tag = ""): Pick<Tagged, "pack"> {
  try {
    return { pack: SOLD_PACK.parse(JSON.parse(tag)) };
  } catch {
    return {};
  }
}
