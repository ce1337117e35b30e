// `npm run bench [-- PART… --seconds N --rounds N --against CHECKOUT]`. docs/performance.md has the method.
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "../../scripts/build.js";
import { querySql, startCluster } from "../support/postgres";
import { measureAdmin } from "./admin";
import { measureBatches, measureCharges, measureGateway, measureProcesses } from "./charges";
import { measureDistance } from "./distance";
import { measureHistory } from "./history";
import { measureImport } from "./import";
import { measureKeyLimits } from "./keys";
import { measureRevenue } from "./revenue";
import { Rig } from "./rig";
import type { Result } from "./rounds";
import { measureSchedule } from "./schedule";
import { measureStrain } from "./strain";
import { measureStreams } from "./streams";

const PARTS: Record<string, (rig: Rig) => Promise<Result[]>> = {
  charges: measureCharges,
  batches: measureBatches,
  gateway: measureGateway,
  streams: measureStreams,
  keys: measureKeyLimits,
  schedule: measureSchedule,
  distance: measureDistance,
  processes: measureProcesses,
  strain: measureStrain,
  history: measureHistory,
  admin: measureAdmin,
  revenue: measureRevenue,
  import: measureImport,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "3" },
    rounds: { type: "string", default: "7" },
    "no-pages": { type: "boolean" },
    profile: { type: "string" },
    against: { type: "string" },
  },
});
const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
const unknown = names.find((name) => !PARTS[name]);
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
const against = values.against && resolve(values.against);
if (against && !existsSync(resolve(against, "dist/cli.js"))) throw new Error(`Run npm run build in ${against} first.`);

await build(values["no-pages"] ? "server" : "pages");
const cluster = await startCluster({ durable: true });
const results: Result[] = [];
try {
  const [server] = await querySql(
    cluster.url,
    `SELECT current_setting('server_version') AS version, current_setting('fsync') AS fsync,
       current_setting('synchronous_commit') AS sync`,
  );
  console.log(
    `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  console.log(`PostgreSQL ${server?.version}, fsync ${server?.fsync}, synchronous_commit ${server?.sync}`);
  for (const name of names) {
    console.log(`Measuring ${name}…`);
    const rig = new Rig(cluster, {
      seconds: Number(values.seconds),
      rounds: Number(values.rounds),
      pages: values["no-pages"] ? "off" : "built",
      nodeOptions: values.profile ? ["--cpu-prof", `--cpu-prof-dir=${values.profile}`] : [],
      against,
    });
    results.push(...((await PARTS[name]?.(rig).finally(() => rig.end())) ?? []));
  }
} finally {
  console.log("\n| Measure | Measured | Against | Ratio | Target | Note |\n| --- | --- | --- | --- | --- | --- |");
  for (const result of results) console.log(rowOf(result));
  await cluster.remove();
}

function rowOf({ measure, ours, against, unit, target, note = "" }: Result): string {
  const figure = (value: number): string =>
    value.toLocaleString("en-US", value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
  const ratio = ours / against;
  const [aim, met] = !target
    ? ["", true]
    : "atLeast" in target
      ? [`at least ${target.atLeast}×`, ratio >= target.atLeast]
      : [`at most ${target.atMost}×`, ratio <= target.atMost];
  const cells = [`${figure(ours)} ${unit}`, figure(against), `${ratio.toFixed(2)}×`, met ? aim : `**missed**: ${aim}`];
  return `| ${[measure, ...cells, note].join(" | ")} |`;
}
