import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import { idempotencyOf, recallAnswer, rememberAnswer } from "./idempotency";
import type { LockedAccount } from "./locked-account";

/** A form whose answer was lost gets sent again. Its `requestId`, made when it was shown, tells that from a new one. */
export async function doOnce(
  { tx, now }: LockedAccount,
  action: string,
  form: { requestId: string },
  work: () => Promise<unknown>,
): Promise<void> {
  const idempotency = idempotencyOf(`console ${action} ${form.requestId}`, JSON.stringify(form));
  const answer = await recallAnswer(tx, idempotency).catch((error: unknown) => {
    if (!isFareboxError(error, "idempotency_conflict")) throw error;
    throw new FareboxError("conflict", "This form was sent before, with other values. Reload to see the result.");
  });
  if (answer !== null) return;
  await work();
  await rememberAnswer(tx, idempotency, now, "{}");
}
