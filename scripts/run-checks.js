// `npm test`, or with --quick `npm run check`. Every step runs even if one fails, in two lanes that keep two cores busy.
import { readFileSync, rmSync } from "node:fs";
import which from "which";
import { run } from "./build.js";
import { findChromium, findPostgres, findServer } from "./find-programs.js";

const REPORTS = ".farebox-reports";
/** The tests of hosting run these, each from the Debian package of its name. */
const SERVERS = ["pgbouncer", "nginx", "openssl"];
const isQuick = process.argv.includes("--quick");
const counts = { passed: 0, failed: 0, skipped: 0 };
/** @type {string[]} */
const summary = [];
// Through a pipe the tools print whole lines, so the two lanes do not draw over each other.
const show = run({ stdout: ["pipe", "inherit"], stderr: ["pipe", "inherit"], buffer: false, reject: false });

rmSync(REPORTS, { recursive: true, force: true });
if (!isQuick) await installPrograms();
await Promise.all([runVitest(), runSourceChecks().then(isQuick ? null : runJourneys)]);

if (counts.skipped > 0 && process.env.CI) process.exitCode = 1;
console.log(`\n${summary.join("\n")}`);
console.log(`Tests: ${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);

/** @returns {Promise<void>} */
async function runSourceChecks() {
  for (const script of ["lint", "types", "imports", "unused"]) await step(script, show`npm run -s ${script}`);
}

/** @returns {Promise<void>} */
async function runVitest() {
  const lacksPostgres = !isQuick && !findPostgres();
  if (lacksPostgres) leaveOut("the tests on PostgreSQL: there is no initdb on PATH or in /usr/lib/postgresql");
  const projects = isQuick ? ["--project=unit"] : lacksPostgres ? ["--project=unit", "--project=embedded"] : [];
  const lacking = projects.length > 0 ? [] : SERVERS.filter((name) => !findServer(name));
  if (lacking.length > 0) {
    leaveOut(`the tests of hosting: they need ${lacking.join(" and ")}`);
    projects.push("--project=!pooler");
  }
  if (!isQuick && !findServer("python3")) {
    leaveOut("the manual's Python recipes: they need python3");
    projects.push("--exclude=**/python.test.ts");
  }
  const env = { TEST_WITHOUT_HOSTS: lacking.join() };
  const file = `${REPORTS}/vitest.json`;
  await step(
    "tests",
    show({ env })`vitest run ${projects} --reporter=default --reporter=json --outputFile.json=${file}`,
  );
  const { numTotalTests, numPassedTests, numFailedTests } = JSON.parse(readFileSync(file, "utf8"));
  count(numPassedTests, numFailedTests, numTotalTests - numPassedTests - numFailedTests);
}

/** @returns {Promise<void>} */
async function runJourneys() {
  await step("build", show`npm run -s build`);
  if (!findPostgres() || !findChromium()) return leaveOut("the browser journeys: they need PostgreSQL and Chromium");
  const env = { PLAYWRIGHT_JSON_OUTPUT_FILE: `${REPORTS}/playwright.json` };
  await step("browser journeys", show({ env })`playwright test --reporter=list,json`);
  const { stats } = JSON.parse(readFileSync(env.PLAYWRIGHT_JSON_OUTPUT_FILE, "utf8"));
  count(stats.expected, stats.unexpected + stats.flaky, stats.skipped);
}

/**
 * Installs only as root or in CI, since a test command should not ask for a password.
 * @returns {Promise<void>}
 */
async function installPrograms() {
  const isRoot = process.getuid?.() === 0;
  const lacking = [
    ...(findPostgres() ? [] : ["postgresql"]),
    ...[...SERVERS, "python3"].filter((name) => !findServer(name)),
  ];
  const mayInstall = (isRoot || process.env.CI) && which.sync("apt-get", { nothrow: true });
  if ((lacking.length === 0 && findChromium()) || !mayInstall) return;
  console.log("Installing the programs that the tests run…");
  // The tests start servers of their own. The last two variables ask the packages not to start theirs.
  const unattended = ["env", "DEBIAN_FRONTEND=noninteractive", "RUNLEVEL=1", "SYSTEMD_OFFLINE=1"];
  const apt = [...(isRoot ? [] : ["sudo", "-n"]), ...unattended, "apt-get", "-qq"];
  const quietly = run({ stderr: "inherit", reject: false });
  const install = [...apt, "install", "-y", "--no-install-recommends"];
  await quietly`${apt} update`;
  if (lacking.length > 0) await quietly`${install} ${lacking}`;
  // Debian has the headless shell, and Ubuntu only the whole browser.
  for (const browser of ["chromium-headless-shell", "chromium"]) {
    if (!findChromium()) await quietly`${install} ${browser} fonts-liberation`;
  }
}

/** @type {(name: string, running: Promise<{ failed: boolean, durationMs: number }>) => Promise<void>} */
async function step(name, running) {
  const { failed, durationMs } = await running;
  if (failed) process.exitCode = 1;
  summary.push(`${failed ? "FAILED  " : "ok      "} ${name} (${Math.round(durationMs / 1000)} s)`);
}

/** @type {(what: string) => void} */
function leaveOut(what) {
  summary.push(`LEFT OUT ${what}.`);
  if (process.env.CI) process.exitCode = 1;
}

/** @type {(passed: number, failed: number, skipped: number) => void} */
function count(passed, failed, skipped) {
  counts.passed += passed;
  counts.failed += failed;
  counts.skipped += skipped;
}
