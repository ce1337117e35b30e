import pMap from "p-map";
import type { CatalogAnswer } from "@/lib/api/seller/catalog";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import { listed, quoted, suggestName } from "@/lib/catalog/words";
import { formatCount } from "@/lib/kit/format";
import { EXIT, Failure } from "../failure";
import { readFile } from "../files";
import type { Remote } from "../remote";
import { describeProblem, type Problem } from "./bad-cell";
import { planStep, problemOf, type Step } from "./plan-steps";
import { type Customer, type ReadOptions, readCustomers } from "./read-customers";
import { readTable } from "./read-table";

export interface ImportOptions extends Pick<ReadOptions, "dates" | "decimalMark"> {
  dryRun?: boolean;
  pool?: string;
  encoding?: string;
  /** Accepts paid plans that have no subscription. */
  unbilled?: boolean;
}

const UNBILLED =
  "This is a paid plan, and with no subscription Farebox would bill nothing for it. Fill in the subscription, or pass --unbilled if you bill such customers yourself.";

/** Checks every row, here and at the server, and writes only if all of them are right. */
export async function importCustomers(remote: Remote, file: string, options: ImportOptions): Promise<void> {
  const table = readTable(readFile(file), options.encoding);
  for (const notice of table.notices) console.error(notice);
  const catalog = await remote.call<CatalogAnswer>("GET", "/catalog");
  const pool = choosePool(catalog, options.pool);
  const { customers, problems } = readCustomers(table, { ...options, plans: catalog.plans, decimals: pool.decimals });

  const steps: Step[] = [];
  const rows = customers.map((customer) => ({ customer }));
  await forEachRow("Checked", rows, problems, async ({ customer }) => {
    steps.push(await planStep(remote, customer, pool.id));
  });
  steps.sort((a, b) => a.customer.row - b.customer.row);
  const unbilled = unbilledRows(catalog, steps);
  if (catalog.payments && !options.unbilled) {
    problems.push(...unbilled.map((row) => ({ row, column: "stripe_subscription", message: UNBILLED })));
  }
  if (problems.length > 0) throw refusal(problems, "Nothing was written.");
  for (const { customer, differences } of steps.filter((step) => step.differences.length > 0)) {
    const message = `The account ${quoted(customer.external_id)} is there already, and ${listed(differences, "and")}. That stays.`;
    console.error(describeProblem({ row: customer.row, message }));
  }
  warnOfUnbilled(unbilled);

  if (options.dryRun) {
    for (const step of steps.filter(({ writes }) => writes.length > 0)) console.log(describeStep(step));
    console.log(`Dry run: ${summarise(steps, "would be ")} Nothing was written.`);
    return;
  }
  await write(
    remote,
    steps.filter(({ writes }) => writes.length > 0),
  );
  console.log(`Imported: ${summarise(steps, "")}`);
}

async function write(remote: Remote, steps: readonly Step[]): Promise<void> {
  const problems: Problem[] = [];
  let written = 0;
  const advice = (): string =>
    `Written: ${written} of ${formatCount(steps.length, "row")}. Run the import again for the rest.`;
  await forEachRow("Wrote", steps, problems, async ({ writes }) => {
    for (const { path, body, idempotencyKey } of writes) await remote.call("POST", path, body, idempotencyKey);
    written += 1;
  }).catch((error: unknown) => {
    throw error instanceof Failure ? new Failure(`${error.message}\n${advice()}`, error.exitCode) : error;
  });
  if (problems.length > 0) throw refusal(problems, advice());
}

/** That is right for a customer who is invoiced by hand, and otherwise gives a plan away. */
function unbilledRows({ source, version }: CatalogAnswer, steps: readonly Step[]): number[] {
  const { plans } = loadCatalog(source, version);
  return steps.flatMap(({ isNew, customer }) => {
    const plan = plans.get(customer.plan);
    return isNew && !customer.stripe_subscription && (plan?.priceCents || plan?.yearlyPriceCents) ? customer.row : [];
  });
}

function warnOfUnbilled(rows: readonly number[]): void {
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

/** Shows how each value was read, so that a dry run can be compared with the source. */
function describeStep({ customer, isNew, writes }: Step): string {
  const { row, external_id: id, name, plan, email, created_at: since, used, credits } = customer;
  if (!isNew) {
    const lacking = writes.map(({ path }) => (path.endsWith("/keys") ? "its key" : `${credits} credits`));
    return `Row ${row}: ${quoted(id)} gets ${listed(lacking, "and")}`;
  }
  const facts = [
    `plan ${plan}`,
    email,
    since && `since ${since.replace("T00:00:00Z", "")}`,
    customer.api_key && "a key",
    used && `${used} used`,
    credits && `${credits} credits`,
    customer.stripe_customer,
    customer.stripe_subscription,
  ];
  return `Row ${row}: ${quoted(id)} ${quoted(name)}, ${facts.filter(Boolean).join(", ")}`;
}

function summarise(steps: readonly Step[], mood: string): string {
  const made = steps.filter(({ isNew }) => isNew).length;
  const completed = steps.filter(({ isNew, writes }) => !isNew && writes.length > 0).length;
  const given = completed > 0 ? `, ${completed} ${mood}given a key or credits` : "";
  return `${formatCount(made, "account")} ${mood}made${given}, ${steps.length - made - completed} there already.`;
}
