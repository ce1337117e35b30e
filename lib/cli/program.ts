import { Argument, Command, Option } from "commander";
import { PRESET_NAMES } from "@/lib/catalog/presets";
import { type Environment, packageVersion } from "@/lib/kit/environment";
import type { Remote } from "./remote";

const EPILOGUE = `
Settings come from the environment, then from .env. The commands that call a
running Farebox use FAREBOX_URL and FAREBOX_SERVICE_KEY.

Exit codes:
  0  done
  1  refused: a wrong setting, catalog, request, row or ledger, or a failed start
  2  the command line is wrong
  3  Farebox or the database to verify is out of reach, or the key is refused`;

const PRICE_EXAMPLES = `
Examples:
  farebox price GET '/v1/avm/property?num_comps=3'
  farebox price POST /v1/batch --body @batch.json --catalog catalog.yaml
  farebox price GET /v2/permits/search --output records=12 --catalog permit-search
  farebox price avm-property --body '{"num_comps":3}'`;

const IMPORT_COLUMNS = `
Columns: external_id, name and plan are required. The others are email,
created_at, api_key, used, credits, stripe_customer and stripe_subscription.
Stripe's exports of subscriptions and of customers are read as they are.
Every row is checked before any is written, and a second run repeats nothing.`;

const PUSH_COLUMNS = `
Each row has an id, an account or api_key, and an operation or credits. It may
have pool, description, occurred_at, and a column for each input and output.
A bad row is named and the others are charged. A second run repeats nothing.`;

const datesOption = (): Option =>
  new Option("--dates <order>", "how to read a date such as 03/04/2026").choices(["dmy", "mdy"]);
const decimalMarkOption = (): Option =>
  new Option("--decimal-mark <mark>", "how to read a number such as 1.500").choices(["point", "comma"]);
const encodingOption = (): Option =>
  new Option("--encoding <name>", "the file's encoding, such as windows-1252, shift_jis or utf-16le (default: utf-8)");

function pagesOption(): Option {
  const description = "off serves only the APIs and the gateway; live compiles pages as they are edited";
  return new Option("--pages <mode>", description).choices(["built", "off", "live"]).default("built");
}

/** Each command loads its code when it runs, so that the small ones start without the server's. */
export function makeProgram(environment: Environment): Command {
  const remote = async (): Promise<Remote> => new (await import("./remote")).Remote(environment);
  const program = new Command("farebox")
    .description("Credit billing for companies that sell an API")
    .version(packageVersion())
    .exitOverride()
    .showHelpAfterError("Add --help to see what it takes.")
    .addHelpText("after", EPILOGUE);

  program
    .command("demo")
    .description("try Farebox with a sample API, history and simulated payments")
    .addArgument(new Argument("[preset]", "the price list to show").choices(PRESET_NAMES))
    .addOption(pagesOption())
    .action(async (preset, { pages }) => (await import("@/lib/demo")).runDemo(environment, { preset, pages }));

  program
    .command("serve")
    .description("migrate the database, then serve the portal, the APIs and the gateway")
    .addOption(pagesOption())
    .action(async ({ pages }) => (await import("./serve")).serve(environment, pages));

  program
    .command("migrate")
    .description("bring the database up to date, and serve nothing")
    .action(async () => (await import("./database")).migrateDatabase(environment));

  program
    .command("doctor")
    .description("check the database, mail, Stripe, the upstream and the public addresses, and say what to change")
    .action(async () => (await import("./doctor")).runDoctor(environment));

  program
    .command("verify")
    .description("work out balances, holds and rollups again from the ledger, and compare")
    .action(async () => (await import("./verify")).verify(environment));

  program
    .command("export")
    .description("write the embedded database as SQL that a PostgreSQL server loads")
    .argument("[file]", "where to write it (default: standard output)")
    .action(async (file) => (await import("./database")).exportEmbedded(environment, file));

  program
    .command("secret")
    .description("manage FAREBOX_SECRET")
    .command("change")
    .description("move the stored secrets from FAREBOX_OLD_SECRET to FAREBOX_SECRET, with Farebox stopped")
    .option("--old-is-lost", "drop what only the old secret could read")
    .action(async (options) => (await import("./database")).changeSecretCommand(environment, options));

  program
    .command("sign-in-link")
    .description("print a link that signs an admin in, for when mail does not work")
    .argument("<email>", "one of FAREBOX_ADMIN_EMAILS")
    .action(async (email) => (await import("./sign-in-link")).printSignInLink(environment, email));

  const catalog = program.command("catalog").description("draft, check, document, fetch or publish a catalog");
  catalog
    .command("check")
    .description("list a catalog's mistakes, offline")
    .argument("[file]", "a file or a preset's name (default: FAREBOX_CATALOG)")
    .action(async (file) => {
      const { catalogName, checkFile } = await import("./catalog");
      checkFile(environment, catalogName(environment, file));
    });
  catalog
    .command("docs")
    .description("print a catalog's credits guide as Markdown, offline")
    .argument("[file]", "a file or a preset's name (default: FAREBOX_CATALOG)")
    .option("--json", "print the prices as JSON instead")
    .action(async (file, options) => {
      const name = (await import("./catalog")).catalogName(environment, file);
      await (await import("./catalog-docs")).printGuide(environment, name, options);
    });
  catalog
    .command("from-openapi")
    .description("print a catalog that is drafted from an OpenAPI document, offline")
    .argument("<file>", "OpenAPI 3.0 or 3.1, in JSON or YAML")
    .action(async (file) => (await import("./catalog-from-openapi")).printDraft(file));
  catalog
    .command("pull")
    .description("fetch the live catalog from a running Farebox")
    .argument("[file]", "where to write it (default: standard output)")
    .action(async (file) => (await import("./catalog")).pullCatalog(await remote(), file));
  catalog
    .command("push")
    .description("publish a catalog at a running Farebox")
    .argument("<file>", "a file or a preset's name")
    .option("--note <text>", "shown in the catalog's history")
    .option("--based-on <version>", "refuse if this version is no longer the live one")
    .option("--at <time>", "go live then, such as 2027-03-01; a time with no zone is UTC")
    .option("--dry-run", "print the changes in words and the backtest, and publish nothing")
    .option("--max-change <percent>", "fail if any operation's replayed credits move by more than this")
    .action(async (file, options) => (await import("./catalog")).pushCatalog(await remote(), file, options));
  catalog
    .command("call-off")
    .description("call off the scheduled catalog at a running Farebox")
    .action(async () => (await import("./catalog")).callOffCatalog(await remote()));

  program
    .command("price")
    .description("say what a request would cost, offline")
    .usage("[options] [method] <path or operation>")
    .argument("<request...>", "a method and a path with its query, or an operation's id")
    .option("--catalog <file>", "a file or a preset's name (default: FAREBOX_CATALOG)")
    .option("--body <text>", "the request's JSON or form, an operation's inputs, or @FILE")
    .option("--plan <id>", "the account's plan, where the price reads it (default: the first)")
    .addOption(new Option("--response <json>", "the response's JSON, or @FILE").conflicts("output"))
    .option("--output <name=value>", "an output of the response; may be repeated", (each, all: string[] = []) => [
      ...all,
      each,
    ])
    .option("--json", "print JSON")
    .addHelpText("after", PRICE_EXAMPLES)
    .action(async (request, options) => {
      const catalog = (await import("./catalog")).catalogName(environment, options.catalog);
      (await import("./price")).priceRequest(request, { ...options, catalog });
    });

  program
    .command("import")
    .description("send a CSV of existing customers to a running Farebox")
    .argument("<file>", "the CSV file")
    .option("--dry-run", "check every row and show how it is read, but write nothing")
    .addOption(datesOption())
    .addOption(decimalMarkOption())
    .addOption(encodingOption())
    .option("--update", "show how the accounts that are there already differ from their rows, and apply that")
    .option("--signup-credits", "give new accounts the catalog's sign-up credits, which they otherwise do not get")
    .option("--unbilled", "accept paid plans with no stripe_subscription, for which Farebox then bills nothing")
    .option("--pool <id>", "the pool that used and credits count in (default: the catalog's first)")
    .addHelpText("after", IMPORT_COLUMNS)
    .action(async (file, options) =>
      (await import("./import/import-customers")).importCustomers(await remote(), file, options),
    );

  program
    .command("charges")
    .description("charge accounts for work that is already done")
    .command("push")
    .description("send a file of charges to a running Farebox")
    .argument("<file>", "NDJSON or CSV")
    .addOption(datesOption())
    .addOption(decimalMarkOption())
    .addOption(encodingOption())
    .addHelpText("after", PUSH_COLUMNS)
    .action(async (file, options) => (await import("./push/push-charges")).pushCharges(await remote(), file, options));

  const stripe = program.command("stripe").description("work with the Stripe account that STRIPE_SECRET_KEY names");
  stripe
    .command("check")
    .description("walk a subscriber through Farebox's billing in a Stripe sandbox, and remove what that made")
    .action(async () => (await import("./stripe")).runStripeCheck(environment));
  stripe
    .command("forget-sandbox")
    .description("clear the subscriptions, bought credits and payments of a sandbox, before going live")
    .action(async () => (await import("./stripe")).clearSandbox(environment));

  const standIn = program
    .command("stand-in")
    .description("simulate Stripe on this machine, to try payments without an account there")
    .action(async () => (await import("./run-stand-in")).runStandIn(environment));
  standIn
    .command("subscribe")
    .description("make paying subscribers at the running stand-in, and print them as Stripe exports them")
    .argument("<price>", "a price's id, as in a plan's stripe_prices")
    .argument("<amount>", "what it costs, such as 49.00")
    .option("--count <number>", "how many subscribers to make", "1")
    .option("--email <address>", "their address (default: a made-up one for each)")
    .option("--currency <code>", "the price's currency", "usd")
    .addOption(new Option("--interval <interval>", "how often it renews").choices(["month", "year"]).default("month"))
    .action(async (price, amount, options) =>
      (await import("./rehearse")).subscribe(environment, price, amount, options),
    );
  standIn
    .command("load")
    .description("copy Stripe's export of subscriptions into the running stand-in, to rehearse a move")
    .argument("<file>", "the CSV file")
    .addOption(datesOption())
    .addOption(decimalMarkOption())
    .addOption(encodingOption())
    .action(async (file, options) => (await import("./rehearse")).loadExport(environment, file, options));

  return program;
}
