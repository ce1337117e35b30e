import pMap from "p-map";
import type { CatalogAnswer } from "@/lib/api/seller/catalog";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Catalog } from "@/lib/catalog/types";
import { listed, quoted, suggestName } from "@/lib/catalog/words";
import { isFareboxError } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { EXIT, Failure } from "../failure";
import { readFile } from "../files";
import type { Remote } from "../remote";
import { describeProblem, type Problem } from "./bad-cell";
import { describeStep, describeWhatStays, summarise } from "./describe-steps";
import { fetchAccounts, matchAccounts } from "./match-accounts";
import { findSubscription, type Planning, planStep, problemOf, type Step } from "./plan-steps";
import { type Customer, type ReadOptions, readCustomers } from "./read-customers";
import { readTable } from "./read-table";

export interface ImportOptions extends Pick<ReadOptions, "dates" | "decimalMark"> {
  dryRun?: boolean;
  pool?: string;
  encoding?: string;
  /** Accepts paid plans that have no subscription. */
  unbilled?: boolean;
  /** Applies what differs to the accounts that are there already. */
  update?: boolean;
  /** Gives new accounts the catalog's sign-up credits. */
  signupCredits?: boolean;
}

const UNBILLED =
  "This is a paid plan, and with no subscription Farebox would bill nothing for it. Fill in the subscription, or pass --unbilled if you bill such customers yourself.";

/** Checks every row, here and at the server, and writes only if all of them are right. */
export async function importCustomers(remote: Remote, file: string, options: ImportOptions): Promise<void> {
  const table = readTable(readFile(file), options.encoding);
  for (const notice of table.notices) console.error(notice);
  const catalog = await remote.call<CatalogAnswer>("GET", "/catalog");
  const pool = choosePool(catalog, options.pool);
  const { plans, signupPlan } = loadCatalog(catalog.source, catalog.version);
  const read = readCustomers(table, { ...options, plans: [...plans.values()], decimals: pool.decimals });
  const { problems } = read;
  const customers = table.fromStripe ? await withSubscriptions(remote, read.customers, problems) : read.customers;
  const [update, signupCredits] = [options.update === true, options.signupCredits === true];
  const steps = await planSteps(
    { remote, pool: pool.id, signupPlan, fromStripe: table.fromStripe, update, signupCredits },
    customers,
    problems,
  );

  const unbilled = (step: Step): boolean => isUnbilled(plans, step);
  if (catalog.payments && !options.unbilled) {
    const given = steps.filter((step) => unbilled(step) && givesPlan(step));
    problems.push(...given.map(({ customer: { row } }) => ({ row, column: "stripe_subscription", message: UNBILLED })));
  }
  if (problems.length > 0) throw refusal(problems, "Nothing was written.");
  for (const line of steps.flatMap((step) => describeWhatStays(step) ?? [])) console.error(line);
  if (!update && steps.some(({ changes }) => changes.some(({ applied, note }) => !applied && !note))) {
    console.error("To apply these differences, pass --update.");
  }
  warnOfUnbilled(steps.filter((step) => unbilled(step) && (givesPlan(step) || table.fromStripe)));

  const writing = steps.filter(({ write }) => write);
  for (const step of writing) if (options.dryRun || step.match) console.log(describeStep(step, signupPlan));
  if (options.dryRun) return console.log(`Dry run: ${summarise(steps, "would be ")} Nothing was written.`);
  await write(remote, writing);
  console.log(`Imported: ${summarise(steps, "")}`);
}

/** The rows of Stripe's export that are to be imported, each with its customer's running subscription if there is one. */
async function withSubscriptions(
  remote: Remote,
  customers: readonly Customer[],
  problems: Problem[],
): Promise<Customer[]> {
  const unknown = new Set(customers.filter((customer) => !customer.stripe_subscription));
  const rows = [...unknown].map((customer) => ({ customer }));
  await forEachRow("Looked up", rows, problems, async ({ customer }) => {
    if (await findSubscription(remote, customer)) unknown.delete(customer);
    else console.error(`Row ${customer.row}: ${customer.stripe_customer} was deleted at Stripe, and is left out.`);
  });
  return customers.filter((customer) => !unknown.has(customer));
}

async function planSteps(planning: Planning, customers: readonly Customer[], problems: Problem[]): Promise<Step[]> {
  const { matches, problems: unclear } = matchAccounts(customers, await fetchAccounts(planning.remote, customers));
  for (const problem of unclear) problems.push(problem);
  const refused = new Set(unclear.map(({ row }) => row));
  const rows = customers.flatMap((customer) => (refused.has(customer.row) ? [] : { customer }));
  const steps: Step[] = [];
  await forEachRow("Checked", rows, problems, async ({ customer }) => {
    const plan = (): Promise<Step> => planStep(planning, customer, matches.get(customer));
    try {
      steps.push(await plan());
    } catch (error) {
      const reason = planning.fromStripe && isFareboxError(error) && error.details.reason;
      if (reason !== "not_running" && reason !== "deleted") throw error;
      console.error(
        `Row ${customer.row}: ${customer.stripe_subscription} has ended since the export, so it is not adopted.`,
      );
      Object.assign(customer, { stripe_subscription: undefined, plan: undefined });
      if (await findSubscription(planning.remote, customer)) steps.push(await plan());
    }
  });
  return steps.sort((a, b) => a.customer.row - b.customer.row);
}

async function write(remote: Remote, steps: readonly Step[]): Promise<void> {
  const problems: Problem[] = [];
  let written = 0;
  const advice = (): string =>
    `Written: ${written} of ${formatCount(steps.length, "row")}. Run the import again for the rest.`;
  await forEachRow("Wrote", steps, problems, async ({ write }) => {
    if (write) await remote.call("POST", write.path, write.body);
    written += 1;
  }).catch((error: unknown) => {
    throw error instanceof Failure ? new Failure(`${error.message}\n${advice()}`, error.exitCode) : error;
  });
  if (problems.length > 0) throw refusal(problems, advice());
}

function givesPlan({ match, changes }: Step): boolean {
  return !match || changes.some(({ field, applied }) => field === "plan" && applied);
}

/** A paid plan with no subscription is right for a customer who is invoiced by hand, and otherwise gives a plan away. */
function isUnbilled(plans: Catalog["plans"], step: Step): boolean {
  const { customer, match } = step;
  const stays = match && !givesPlan(step) ? match.account : null;
  if (customer.stripe_subscription || stays?.stripe_subscription || stays?.closed_at) return false;
  const plan = plans.get(stays?.plan ?? customer.plan ?? "");
  return Boolean(plan?.priceCents || plan?.yearlyPriceCents);
}

function warnOfUnbilled(steps: readonly Step[]): void {
  const rows = steps.map(({ customer }) => customer.row);
  if (rows.length === 0) return;
  const place = `${rows.length === 1 ? "Row" : "Rows"} ${listed(rows.map(String), "and")}`;
  console.error(`${place}: a paid plan with no stripe_subscription. Farebox gives the plan, and bills nothing for it.`);
}

function choosePool({ pools }: CatalogAnswer, id: string | undefined): CatalogAnswer["pools"][number] {
  const pool = pools.find((each) => id === undefined || each.id === id);
  if (pool) return pool;
  const names = pools.map((each) => each.id);
  throw new Failure(`There is no pool ${quoted(id ?? "")}. ${suggestName(id ?? "", names)}`, EXIT.usage);
}

/**
 * Works on a few rows at a time, and shows progress. A row that is refused joins `problems`, and the others are still
 * tried. After any other error the rows under way are finished first, so that the count of written rows is right.
 */
async function forEachRow<Row extends { customer: Customer }>(
  label: string,
  rows: readonly Row[],
  problems: Problem[],
  work: (row: Row) => Promise<void>,
): Promise<void> {
  const errors: unknown[] = [];
  let done = 0;
  const attempt = async (row: Row): Promise<void> => {
    if (errors.length > 0) return;
    await work(row).catch((error: unknown) => {
      const problem = problemOf(row.customer, error);
      if (problem) problems.push(problem);
      else errors.push(error);
    });
    if (errors.length > 0) return;
    const line = `${label} ${++done} of ${rows.length}`;
    if (process.stderr.isTTY) process.stderr.write(`\r${line}`);
    else if (done === rows.length || done % Math.max(25, Math.ceil(rows.length / 10)) === 0) console.error(line);
  };
  await pMap(rows, attempt, { concurrency: 4 });
  if (process.stderr.isTTY && done > 0) process.stderr.write("\n");
  if (errors.length > 0) throw errors[0];
}

function refusal(problems: Problem[], outcome: string): Failure {
  const lines = problems.sort((a, b) => a.row - b.row).map(describeProblem);
  return new Failure([...lines, `${formatCount(problems.length, "problem")}. ${outcome}`].join("\n"));
}
