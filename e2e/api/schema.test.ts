import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { migrate } from "@/lib/kit/database/migrate";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const TYPES: Record<string, string[]> = {
  String: ["text", "uuid"],
  Int: ["int4", "int2"],
  BigInt: ["int8"],
  Boolean: ["bool"],
  DateTime: ["timestamptz", "date"],
  Json: ["jsonb"],
  Decimal: ["numeric"],
  Bytes: ["bytea"],
};
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox();
});
afterAll(() => farebox.stop());

it("has the same columns in the migrations as in Prisma's schema", async () => {
  const schema = readdirSync("prisma/schema").map((name) => readFileSync(`prisma/schema/${name}`, "utf8"));
  const declared = [...schema.join("\n").matchAll(/^model (\w+) \{(.*?)^\}/gms)].flatMap(([, model, body = ""]) => {
    const table = /@@map\("(\w+)"\)/.exec(body)?.[1] ?? model;
    return [...body.matchAll(/^ {2}(\w+) +(\w+)(\?|\[\])?(.*)$/gm)].flatMap(
      ([, field, type = "", mark = "", rest = ""]) =>
        TYPES[type] ? `${table}.${/@map\("(\w+)"\)/.exec(rest)?.[1] ?? field} ${type}${mark}` : [],
    );
  });
  const { rows } = await farebox.runtime.db.pool.query(`SELECT table_name, column_name, udt_name, is_nullable
    FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'`);
  const made = rows.map(({ table_name, column_name, udt_name, is_nullable }) => {
    const type = Object.keys(TYPES).find((name) => TYPES[name]?.includes(udt_name.replace(/^_/, ""))) ?? udt_name;
    return `${table_name}.${column_name} ${type}${udt_name.startsWith("_") ? "[]" : is_nullable === "YES" ? "?" : ""}`;
  });
  expect(declared.length).toBeGreaterThan(100);
  expect(made.sort()).toEqual(declared.sort());
});

function copyOfMigrations(changes: Record<string, string | null>) {
  const root = mkdtempSync(join(tmpdir(), "farebox-migrations-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync("prisma/migrations", join(root, "prisma/migrations"), { recursive: true });
  for (const [name, sql] of Object.entries(changes)) {
    const folder = join(root, "prisma/migrations", name);
    mkdirSync(folder, { recursive: true });
    if (sql === null) rmSync(folder, { recursive: true });
    else writeFileSync(join(folder, "migration.sql"), sql);
  }
  return root;
}

it("applies new migrations all or none", async () => {
  const { pool } = farebox.runtime.db;
  const root = copyOfMigrations({ "9998_good": "CREATE TABLE added (id int)", "9999_bad": "CREATE TABEL oops" });
  await expect(migrate(pool, root)).rejects.toThrow("Migration 9999_bad failed, and the database is as it was");
  expect((await pool.query("SELECT to_regclass('added') AS found")).rows).toEqual([{ found: null }]);
  expect(await migrate(pool, ".")).toEqual([]);
});

it("refuses a database with other migrations than its own, and a migration that was edited", async () => {
  const { pool } = farebox.runtime.db;
  await expect(migrate(pool, copyOfMigrations({ "0002_access": null, "0002_other": "SELECT 1" }))).rejects.toThrow(
    "has migration 0002_access but lacks 0002_other",
  );
  await expect(migrate(pool, copyOfMigrations({ "0001_core": "SELECT 1" }))).rejects.toThrow("has changed since");
});
