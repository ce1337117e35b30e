// `npm run test:newest` runs tests on the newest Node and PostgreSQL, which micromamba gets from conda-forge. Its
// arguments go to vitest. By default it runs a sample, and installs the last commit from its git address.
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import which from "which";
import { run } from "./build.js";

const PROGRAMS = ["nodejs=24", "postgresql=18"];
const SAMPLE = [
  "e2e/api/ledger",
  "e2e/api/stored-data",
  "e2e/api/gateway-transport",
  "e2e/hosts",
  "e2e/package/from-git",
];
/** Under root the tests run PostgreSQL as another user, who may not be allowed into the checkout. */
const folder = join(tmpdir(), `farebox-${PROGRAMS.join("-").replaceAll("=", "")}-${process.getuid?.()}`);

if (!which.sync("micromamba", { nothrow: true })) {
  console.error("This command needs micromamba on PATH, to get Node and PostgreSQL from conda-forge.");
  process.exit(1);
}
// With `preferLocal`, the Node that runs this script would come first on PATH.
const show = run({
  stdio: "inherit",
  preferLocal: false,
  env: { PATH: join(folder, "bin") + delimiter + process.env.PATH },
});
if (!existsSync(join(folder, "bin", "initdb"))) {
  await show`micromamba create --quiet --yes --prefix ${folder} --override-channels --channel conda-forge ${PROGRAMS}`;
}
await show`node --version`;
await show`initdb --version`;
const tests = process.argv.length > 2 ? process.argv.slice(2) : SAMPLE;
const { failed } = await show({ reject: false })`node node_modules/vitest/vitest.mjs run ${tests}`;
if (failed) process.exitCode = 1;
