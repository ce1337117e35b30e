// Puts subscribers into the running stand-in, so that a move can be rehearsed with no money at stake.
import { stringify } from "csv-stringify/sync";
import { toStripeAmount } from "@/lib/billing/stripe/values";
import { listed, quoted } from "@/lib/catalog/words";
import { toUnits } from "@/lib/kit/amounts";
import type { Environment } from "@/lib/kit/environment";
import { formatCount } from "@/lib/kit/format";
import { currencyDecimals } from "@/lib/kit/money";
import { isoTime, SECOND_MS } from "@/lib/kit/time";
import { createStandIn, REHEARSAL_PATH, type Subscribed, type Subscriber } from "@/lib/stripe-stand-in";
import { EXIT, Failure } from "./failure";
import { readFile } from "./files";
import { BadCell } from "./import/bad-cell";
import { type DecimalMark, findDecimalMark, readAmount } from "./import/read-amount";
import { type DateOrder, readDate } from "./import/read-date";
import { foldHeading, readSheet, readText, tidyCell } from "./import/read-sheet";
import { isRunningStatus } from "./import/stripe-export";
import { standInPort } from "./run-stand-in";

const MAX_SUBSCRIBERS = 10_000;
const NEEDED = ["id", "Customer ID", "Plan", "Amount", "Status"];

interface SubscribeOptions {
  count: string;
  email?: string;
  currency: string;
  interval: "month" | "year";
}

export async function subscribe(
  environment: Environment,
  id: string,
  amount: string,
  options: SubscribeOptions,
): Promise<void> {
  const count = Number(options.count);
  if (!Number.isInteger(count) || count < 1 || count > MAX_SUBSCRIBERS) {
    throw new Failure(`--count must be a whole number from 1 to ${MAX_SUBSCRIBERS}.`, EXIT.usage);
  }
  let price: Subscriber["price"];
  try {
    price = priceOf(id, amount, options.currency, options.interval);
  } catch (error) {
    throw error instanceof BadCell ? new Failure(error.message, EXIT.usage) : error;
  }
  const made = await send(
    environment,
    Array.from({ length: count }, () => ({ price, email: options.email })),
  );
  const time = (seconds: number): string =>
    isoTime(seconds * SECOND_MS)
      .slice(0, 16)
      .replace("T", " ");
  const rows = made.map(({ subscription, customer, email, since, periodEnd }) => ({
    id: subscription,
    "Customer ID": customer,
    "Customer Email": email ?? `${customer}@example.com`,
    Plan: id,
    Currency: price.currency,
    Interval: price.interval,
    Amount: amount,
    Status: "active",
    "Created (UTC)": time(since),
    "Current Period Start (UTC)": time(since),
    "Current Period End (UTC)": time(periodEnd),
  }));
  process.stdout.write(stringify(rows, { header: true }));
}

interface LoadOptions {
  encoding?: string;
  dates?: DateOrder;
  decimalMark?: DecimalMark;
}

/** The copies have the ids of the originals, so the file that is rehearsed is the file that is later imported. */
export async function loadExport(environment: Environment, file: string, options: LoadOptions): Promise<void> {
  const countNeeded = (cells: readonly string[]): number =>
    NEEDED.filter((name) => cells.some((cell) => foldHeading(cell) === foldHeading(name))).length;
  const { separator, lines, at } = readSheet(
    readText(readFile(file), options.encoding),
    countNeeded,
    listed(NEEDED, "and"),
  );
  const header = lines[at]?.record.map(foldHeading) ?? [];
  const missing = NEEDED.filter((name) => !header.includes(foldHeading(name)));
  if (missing.length > 0)
    throw new Failure(`Stripe's export of subscriptions must have ${listed(missing.map(quoted), "and")} too.`);
  const cellOf = (record: readonly string[], name: string): string =>
    tidyCell(record[header.indexOf(foldHeading(name))] ?? "");
  const mark =
    options.decimalMark ?? findDecimalMark(lines.slice(at + 1).map(({ record }) => cellOf(record, "Amount")));

  const subscribers = lines.flatMap(({ record, fault }, index): Subscriber[] => {
    if (index <= at || (!fault && record.every((cell) => tidyCell(cell) === ""))) return [];
    const cell = (name: string): string => cellOf(record, name);
    try {
      const empty = NEEDED.find((name) => cell(name) === "");
      if (fault || empty) throw new BadCell(fault ?? `${empty} cannot be empty.`);
      const amount = readAmount(cell("Amount"), { decimals: 2, mark, separator });
      const since = cell("Current Period Start (UTC)") || cell("Created (UTC)");
      return [
        {
          subscription: cell("id"),
          customer: cell("Customer ID"),
          ended: !isRunningStatus(cell("Status")),
          email: cell("Customer Email") || undefined,
          name: cell("Customer Name") || undefined,
          price: priceOf(cell("Plan"), amount, cell("Currency") || "usd", cell("Interval") || "month"),
          since: since ? Math.floor(Date.parse(readDate(since, options.dates)) / SECOND_MS) : undefined,
        },
      ];
    } catch (error) {
      throw error instanceof BadCell ? new Failure(`Row ${index + 1}: ${error.message} Nothing was loaded.`) : error;
    }
  });
  const running = (await send(environment, subscribers)).filter(({ ended }) => !ended).length;
  console.log(
    `The stand-in has the file's ${formatCount(subscribers.length, "subscription")}, ${running} of them running.`,
  );
}

function priceOf(id: string, amount: string, givenCurrency: string, givenInterval: string): Subscriber["price"] {
  const [currency, interval] = [givenCurrency.toLowerCase(), givenInterval.toLowerCase()];
  if (!/^[a-z]{3}$/.test(currency))
    throw new BadCell(`${quoted(givenCurrency)} is not a currency's code, such as usd.`);
  if (interval !== "month" && interval !== "year")
    throw new BadCell(`A subscription must renew every month or year, not ${quoted(givenInterval)}.`);
  if (!/^[\w-]+$/.test(id)) throw new BadCell(`${quoted(id)} is not the id of a price, such as price_123.`);
  const cents = toUnits(amount, currencyDecimals(currency));
  if (cents === null) throw new BadCell(`${quoted(amount)} is not an amount of ${currency}, such as 49.00.`);
  return { id, currency, interval, amount: toStripeAmount(cents, currency) };
}

/** The stand-in's own key is sent, and only to this machine, whatever Stripe key the settings have. */
async function send(environment: Environment, subscribers: readonly Subscriber[]): Promise<Subscribed[]> {
  const url = `http://127.0.0.1:${standInPort(environment)}`;
  const headers = { authorization: `Bearer ${createStandIn().env.STRIPE_SECRET_KEY}` };
  const answer = await fetch(url + REHEARSAL_PATH, {
    method: "POST",
    headers,
    body: JSON.stringify(subscribers),
  }).catch(() => {
    throw new Failure(`The stand-in does not answer at ${url}. Start it with: farebox stand-in`, EXIT.unreachable);
  });
  if (!answer.ok)
    throw new Failure(`The stand-in at ${url} answered ${answer.status}: ${(await answer.text()).slice(0, 500)}`);
  return (await answer.json()) as Subscribed[];
}
