import { LRUCache } from "lru-cache";
import { PLAN } from "@/lib/catalog/pricing/by-plan";
import type { Catalog, Operation } from "@/lib/catalog/types";
import { type FareboxError, isFareboxError } from "@/lib/kit/errors";
import { newRequestId } from "@/lib/kit/log";
import { storableLine } from "@/lib/kit/text";
import type { Call, Command, ResultOf, Waited } from "@/lib/ledger/commands";
import type { SubmitOptions } from "@/lib/ledger/commits/ticket";
import { isRefusal, isStaleCatalog } from "@/lib/ledger/refusal";
import type { Runtime } from "@/lib/runtime";
import { withTopUps } from "./wait-for-top-up";

/** How often a call is priced again while the catalog keeps changing. */
export const MAX_PRICINGS = 5;

const MAX_MESSAGE_CHARACTERS = 600;

/** Whose call it is, with the key as it was sent. */
interface Caller {
  accountId: string;
  secret?: string;
}

type CallCommand<Type extends "charge" | "hold"> = Command<Type> & { type: Type; call: Call };

/**
 * Lets a call in, or throws its refusal. `price` is asked again if the catalog or the plan was not the live one.
 * A call that sets off a top-up, or finds one under way, waits for it and is then decided again.
 */
export function submitCall<Type extends "charge" | "hold">(
  runtime: Runtime,
  caller: Caller,
  price: (catalog: Catalog) => CallCommand<Type> | Promise<CallCommand<Type>>,
  options?: SubmitOptions<ResultOf<Type>>,
  waitingSince?: number,
): Promise<ResultOf<Type>> {
  const { accountId } = caller;
  const attempt = async (waited: Waited | undefined): Promise<ResultOf<Type>> => {
    for (let pricings = 1; ; pricings++) {
      const priced = price(runtime.catalogs.current);
      const command = priced instanceof Promise ? await priced : priced;
      if (waited) command.call.waited = waited;
      try {
        return await runtime.ledger.submit<Type>(accountId, command, options);
      } catch (error) {
        const refused = isRefusal(error) ? !error.hints.topUpId : isFareboxError(error, "invalid_api_key");
        if (refused && isFareboxError(error)) noteRefusal(runtime, caller, command.call, error);
        if (!isStaleCatalog(error) || pricings === MAX_PRICINGS) throw error;
        if (isFareboxError(error) && typeof error.details.plan === "string")
          lastPlans(runtime).set(accountId, error.details.plan);
      }
    }
  };
  return withTopUps(runtime, accountId, attempt, waitingSince);
}

/** Records a refused call for its account, and gives the error the request id by which a customer can find it. */
export function noteRefusal({ ledger }: Runtime, { accountId, secret }: Caller, call: Call, error: FareboxError): void {
  error.requestId = newRequestId();
  ledger.refusals.add({
    accountId,
    keyId: call.keyId,
    operation: call.operation?.id ?? null,
    pool: call.pool.id,
    code: error.code,
    message: storableLine(error.message, MAX_MESSAGE_CHARACTERS, secret),
    requestId: error.requestId,
  });
}

/**
 * The plan to price a call for, or undefined where the price does not read it. A call is priced before the ledger is
 * asked, so this is a guess. The ledger sends a wrong guess back, with the account's real plan.
 */
export function planToPrice(runtime: Runtime, accountId: string, operation?: Operation | null): string | undefined {
  return operation?.byPlan ? (lastPlans(runtime).get(accountId) ?? operation.byPlan[0]) : undefined;
}

function lastPlans(runtime: Runtime): LRUCache<string, string> {
  return runtime.shared("last-plans", () => new LRUCache<string, string>({ max: 100_000 }));
}

/**
 * A call that could not be priced. It still goes to the ledger, which checks the key and the account first, and
 * confirms that the catalog which found fault with it is the live one. Errors other than refusals are thrown on.
 */
export function faultyCall(
  catalog: Catalog,
  keyId: string | null,
  problem: unknown,
  operation?: Operation | null,
  plan?: string,
): Call {
  if (!isFareboxError(problem)) throw problem;
  const pool = operation?.pool ?? catalog.defaultPool;
  // The fault may be that of a plan which the account is not on.
  const inputs = plan === undefined ? undefined : { [PLAN]: plan };
  return { catalogVersion: catalog.version, pool, operation: operation ?? null, keyId, units: 0n, inputs, problem };
}
