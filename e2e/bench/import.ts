import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runFarebox } from "../support/run-command";
import { SERVICE_KEY } from "../support/site";
import type { Rig } from "./rig";
import type { Result } from "./rounds";

const FEW = Number(process.env.BENCH_IMPORT_ROWS ?? 1000);
const MANY = 10 * FEW;

/** Each import runs once, as the command, into an empty database. Every row has a key and usage. */
export async function measureImport(rig: Rig): Promise<Result[]> {
  const folder = mkdtempSync(join(tmpdir(), "farebox-bench-"));
  rig.atEnd(() => rmSync(folder, { recursive: true }));
  async function secondsFor(count: number): Promise<number> {
    const farebox = await rig.farebox(await rig.database());
    const rows = Array.from({ length: count }, (_, n) => `${n},Customer ${n},monthly,earlier-key-${n},360`);
    writeFileSync(join(folder, "customers.csv"), ["external_id,name,plan,api_key,used", ...rows].join("\n"));
    const began = performance.now();
    const env = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: SERVICE_KEY };
    const { code, stdout, stderr } = await runFarebox(folder, ["import", "customers.csv"], env);
    const seconds = (performance.now() - began) / 1000;
    if (code !== 0 || !stdout.includes(`${count.toLocaleString("en-US")} accounts made`))
      throw new Error(`The import failed: ${stdout}${stderr}`);
    await farebox.verify();
    return seconds;
  }
  const [against, ours] = [await secondsFor(FEW), await secondsFor(MANY)];
  const measure = `An import of ${MANY.toLocaleString("en-US")} rows, against one of ${FEW.toLocaleString("en-US")}`;
  return [{ measure, ours, against, unit: "s", target: { atMost: 12 } }];
}
