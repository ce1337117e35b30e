// The last step of Setup: a call that the seller makes with a test account, and sees arrive.
import { createServiceKey } from "@/lib/access";
import { createAccount } from "@/lib/accounts";
import type { Actor } from "@/lib/audit";
import { changeTerms } from "@/lib/billing";
import { type FirstSample, firstSample } from "@/lib/catalog/describing/sample-request";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { createKey } from "@/lib/keys";
import { maxOf, pow10, unitsToText } from "@/lib/kit/amounts";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { listRequests, type RequestEntry } from "@/lib/usage/list-requests";

const EXTERNAL_ID = "farebox-setup";
const KEY_NAME = "Setup";
const TEST_CREDITS = 1000n;
const TEST_CALLS = 10n;

export interface TestCall {
  accountId: string;
  /** The account's latest call that was let in, whether or not it was charged. */
  request: RequestEntry | null;
  /** The code of a refusal, while no call has been let in. */
  refusal: string | null;
}

/**
 * Makes the test account or uses it again, and gives a shell command with a new key in it. The sign-up plan may allow no
 * call, so the account gets API access and credits as negotiated terms.
 */
export async function prepareTestCall(runtime: Runtime, actor: Actor): Promise<string> {
  const { settings, prisma, ledger } = runtime;
  const catalog = await runtime.catalogs.fresh();
  const found = settings.gateway && findSample(catalog);
  const { id: pool, decimals } = found?.sample.operation.pool ?? catalog.defaultPool;
  const units = maxOf(TEST_CREDITS * pow10(decimals), TEST_CALLS * (found?.sample.quote.max ?? 0n));
  const overrides = { api_access: true, allowance: { [pool]: unitsToText(units, decimals) } };
  const terms = { plan: found?.plan ?? catalog.signupPlan, overrides };
  const keyFor = async (account: LockedAccount): Promise<{ id: string; secret: string | null }> => ({
    id: account.id,
    secret: found ? (await createKey(account, actor, { name: KEY_NAME })).secret : null,
  });
  const known = await findTestAccount(runtime);
  const { id, secret } = known
    ? await ledger.transact(known, (account) => changeTerms(account, actor, terms).then(() => keyFor(account)))
    : await prisma.$transaction(async (tx) => {
        // A closed test account gives up its external id to the new one.
        await tx.account.updateMany({ where: { externalId: EXTERNAL_ID }, data: { externalId: null } });
        const fields = { name: "Test account", externalId: EXTERNAL_ID, ...terms };
        return keyFor(await createAccount(runtime, tx, actor, fields));
      });
  if (settings.gateway && found) return curl(settings.gateway.url, found.sample, `X-API-Key: ${secret}`);
  const { key } = await createServiceKey(runtime, actor, { name: KEY_NAME, scopes: ["meter"] });
  const charge = { method: "POST", path: "/api/v1/charges", body: { account: id, credits: 1 } };
  return curl(settings.url, charge, `Authorization: Bearer ${key}`);
}

export async function readTestCall(runtime: Runtime): Promise<TestCall | null> {
  const accountId = await findTestAccount(runtime);
  if (!accountId) return null;
  const [request = null] = (await listRequests(runtime, accountId, { limit: 1 })).items;
  const refused = request
    ? null
    : await runtime.prisma.refusal.findFirst({ where: { accountId }, orderBy: { at: "desc" } });
  return { accountId, request, refusal: refused?.code ?? null };
}

async function findTestAccount({ prisma }: Runtime): Promise<string | undefined> {
  return (await prisma.account.findFirst({ where: { externalId: EXTERNAL_ID, closedAt: null }, select: { id: true } }))
    ?.id;
}

/** A call that costs something, on the sign-up plan if that has one. */
function findSample(catalog: Catalog): { plan: string; sample: FirstSample } | null {
  const allowance = new Map([...catalog.pools.keys()].map((id) => [id, null]));
  const isSignup = ({ id }: PlanTerms): number => Number(id === catalog.signupPlan);
  for (const plan of [...catalog.plans.values()].sort((a, b) => isSignup(b) - isSignup(a))) {
    const sample = firstSample(catalog, { ...plan, apiAccess: true, allowance });
    if (sample && sample.quote.max > 0n) return { plan: plan.id, sample };
  }
  return null;
}

function curl(
  origin: string,
  { method, path, body }: Pick<FirstSample, "method" | "path" | "body">,
  header: string,
): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  return [
    `curl -i ${method === "GET" ? "" : `-X ${method} `}${quoted(origin + path)}`,
    `-H ${quoted(header)}`,
    ...(body === undefined ? [] : [`-H 'Content-Type: application/json' -d ${quoted(JSON.stringify(body))}`]),
  ].join(" \\\n  ");
}
