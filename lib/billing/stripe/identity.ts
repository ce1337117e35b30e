import { StartError } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { isLiveStripeKey } from "@/lib/kit/setting-rules";
import { saveStripeNote } from "../stripe-tags";
import { failureOf, reasonOf, stripeApi } from "./client";
import { PROBE_TASK } from "./permissions";

/** Start-up waits no longer than this for Stripe. The hourly poll asks again if Stripe gave no answer. */
const BRIEFLY = { timeout: 5000, maxNetworkRetries: 0 };

const NAMES = { mode: "mode", account: "account", key: "key_hash" };

/**
 * Refuses a key of another mode or Stripe account than the stored customers and payments belong to, since that key
 * could read none of them. Stripe is asked only when the key is new.
 */
export async function checkStripeIdentity(kit: Kit): Promise<void> {
  const { prisma, settings, log } = kit;
  if (!settings.stripe) return;
  const notes = await prisma.stripeNote.findMany({ where: { name: { in: Object.values(NAMES) } } });
  const stored = (name: string): string | undefined => notes.find((note) => note.name === name)?.value;
  const keyHash = sha256(settings.stripe.secretKey);
  if (stored(NAMES.key) === keyHash) return;

  const inUse = (await prisma.billingAccount.findFirst({ where: { customerId: { not: null } } })) !== null;
  const [mode, before] = [isLiveStripeKey(settings.stripe.secretKey) ? "live" : "sandbox", stored(NAMES.mode)];
  const cure =
    before === "live"
      ? "Put the earlier key back, or use another database."
      : "Put the earlier key back, or run `farebox stripe forget-sandbox` to clear what the sandbox sold.";
  if (inUse && before && before !== mode) {
    throw new StartError(
      `STRIPE_SECRET_KEY is a ${mode} key, but this database has payments from a ${before} key. ${cure}`,
    );
  }
  const account = await accountOfKey(kit);
  if (inUse && account && (stored(NAMES.account) ?? account) !== account) {
    const accounts = `is for the Stripe account ${account}, but this database has payments from ${stored(NAMES.account)}`;
    throw new StartError(`STRIPE_SECRET_KEY ${accounts}. ${cure}`);
  }
  if (!inUse && (before !== mode || stored(NAMES.account) !== account)) {
    // The portal's configuration and the place in the list of events belong to the earlier key.
    await prisma.stripeNote.deleteMany({ where: { name: { not: "installation" } } });
  }
  await saveStripeNote(kit, NAMES.mode, mode);
  if (!account) {
    log.warn("Stripe did not say which account STRIPE_SECRET_KEY is for, so it will be asked again");
    return;
  }
  await saveStripeNote(kit, NAMES.account, account);
  await saveStripeNote(kit, NAMES.key, keyHash);
  // A new key may have other permissions, so the daily look at them is due now.
  await prisma.taskRun.deleteMany({ where: { name: PROBE_TASK } });
}

async function accountOfKey(kit: Kit): Promise<string | null> {
  try {
    return (await stripeApi(kit).accounts.retrieveCurrent({}, BRIEFLY)).id;
  } catch (error) {
    if (!failureOf(error)) throw error;
    // A restricted key may not read its account, and Stripe's refusal then names that account.
    return (failureOf(error) === "forbidden" && /\bacct_\w+/.exec(reasonOf(error))?.[0]) || null;
  }
}
