import { StartError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { isLiveStripeKey } from "@/lib/kit/setting-rules";

/** Stripe keeps a payment whatever happens here, so a database that can forget one must not take real money. */
export async function checkDurability({ settings, db, prisma }: Kit): Promise<void> {
  if (!isLiveStripeKey(settings.stripe?.secretKey)) return;
  if (db.embedded) {
    throw new StartError(
      "A live STRIPE_SECRET_KEY needs a PostgreSQL server: the embedded database is for trying and developing. " +
        "Set DATABASE_URL. `farebox export` writes the embedded data as SQL for that server.",
    );
  }
  const rows = await prisma.$queryRaw<{ fsync: string }[]>`SHOW fsync`;
  if (rows[0]?.fsync === "on") return;
  throw new StartError(
    "A live STRIPE_SECRET_KEY needs a database that flushes to disk, and the one at DATABASE_URL has fsync = off. " +
      "Set fsync = on in its postgresql.conf, and reload it.",
  );
}
