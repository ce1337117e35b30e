import { afterAll, beforeAll, expect, it } from "vitest";
import { openKit } from "@/lib/kit/kit";
import { readSettings } from "@/lib/kit/settings";
import { expected } from "../support/http";
import { type Cluster, querySql, startCluster } from "../support/postgres";
import { startFarebox } from "../support/start-farebox";
import { makeAuthority } from "./support/authority";

/** Another spelling of 127.0.0.1, which Farebox takes for a remote host and which the certificate does not name. */
const REMOTE = "127.1";
const own = makeAuthority("Test Root", "IP:127.0.0.1");
const other = makeAuthority("Other Root", "IP:127.0.0.1");
let cluster: Cluster;

beforeAll(async () => {
  const rules = [
    "host all trusted 127.0.0.1/32 trust",
    "host all clear 127.0.0.1/32 password",
    "hostssl all plain 127.0.0.1/32 reject",
  ];
  const files = { ...own.files, "pg_hba.conf": [...rules, "host all all 127.0.0.1/32 scram-sha-256"].join("\n") };
  cluster = await startCluster({ settings: ["ssl = on"], files });
  const { password } = new URL(cluster.url);
  for (const role of ["trusted", "clear", "plain"])
    await querySql(cluster.url, `CREATE USER ${role} PASSWORD '${password}'`);
});
afterAll(async () => {
  await cluster?.remove();
  for (const authority of [own, other]) authority.remove();
});

/** How Farebox says that it is connected, once the server has confirmed whether TLS is on. */
async function open(query: string, { url = cluster.url, env = {}, ...parts }: Record<string, unknown> = {}) {
  const DATABASE_URL = `${Object.assign(new URL(url), parts)}?${query}`;
  const { db, close } = await openKit(readSettings({ DATABASE_URL, FAREBOX_SECRET: "x".repeat(32), ...env }));
  const { rows } = await db.ledgerPool.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()").finally(close);
  expect(rows).toEqual([{ ssl: db.tls !== "none" }]);
  return db.tls;
}

it.each(["require", "verify-ca", "verify-full", "prefer"])(
  "with sslmode=%s names an unknown certificate and both cures",
  async (mode) => {
    const message = /"test-server", issued by "Test Root".*sslrootcert=FILE.*FAREBOX_DATABASE_CA.*sslmode=no-verify/;
    await expect(open(`sslmode=${mode}`)).rejects.toThrow(message);
    await expect(open(`sslmode=${mode}&sslrootcert=${other.rootFile}`)).rejects.toThrow(message);
    expect(await open(`sslmode=${mode}&sslrootcert=${own.rootFile}`)).toBe("verified");
  },
);

it("takes a root certificate as a file or as text, however its lines are broken", async () => {
  const texts = [own.root, own.root.replaceAll("\n", "\\n"), own.root.replaceAll("\n", " "), other.root + own.root];
  for (const FAREBOX_DATABASE_CA of [own.rootFile, ...texts]) {
    expect(await open("sslmode=verify-full", { env: { FAREBOX_DATABASE_CA } })).toBe("verified");
  }
  expect(await open(`sslrootcert=${encodeURIComponent(own.root)}`)).toBe("verified");
  await expect(open("sslrootcert=/no/such.pem")).rejects.toThrow("sslrootcert names a file that cannot be read");
  const env = { FAREBOX_DATABASE_CA: own.root.slice(0, 200) };
  await expect(open("", { env })).rejects.toThrow("FAREBOX_DATABASE_CA must be a certificate");
});

it("checks the host's name with verify-full only, where the root is the seller's own", async () => {
  const connect = (mode) => open(`sslmode=${mode}&sslrootcert=${own.rootFile}`, { hostname: REMOTE });
  await expect(connect("verify-full")).rejects.toThrow(/"test-server".*sslmode=verify-ca.*sslmode=no-verify/);
  expect([await connect("verify-ca"), await connect("require")]).toEqual(["verified", "verified"]);
});

it("verifies nothing where the address says so, and refuses a mode that it does not know", async () => {
  expect(await open("sslmode=no-verify")).toBe("unverified");
  expect(await open("sslmode=require&uselibpqcompat=true")).toBe("unverified");
  expect(await open("sslmode=disable", { hostname: REMOTE })).toBe("none");
  await expect(open("sslmode=required")).rejects.toThrow("sslmode of DATABASE_URL must be one of");
  await expect(open("ssl=true")).rejects.toThrow("is refused");
  await expect(open("", { env: { PGSSLMODE: "require" } })).rejects.toThrow("is refused");
});

it("uses TLS with no sslmode where a remote server offers it, and never drops it where it is required", async () => {
  const withoutTls = { url: process.env.TEST_POSTGRES_URL, hostname: REMOTE };
  expect(await open("", { hostname: REMOTE })).toBe("unverified");
  expect(await open("")).toBe("none");
  expect(await open("", withoutTls)).toBe("none");
  expect(await open("", { hostname: REMOTE, username: "plain" })).toBe("none");
  for (const query of ["sslmode=require", "sslmode=no-verify", "channel_binding=require"]) {
    await expect(open(query, withoutTls)).rejects.toThrow("does not support SSL");
  }
});

it.each(["trusted", "clear"])(
  "with channel_binding=require refuses to sign in as the %s user, who has none",
  async (username) => {
    await expect(open("channel_binding=require", { username })).rejects.toThrow("SCRAM-SHA-256-PLUS");
    expect(await open("sslmode=no-verify&channel_binding=prefer", { username })).toBe("unverified");
  },
);

it("migrates and charges at an address as a provider writes it", async () => {
  const env = { DATABASE_URL: `${cluster.url}?sslmode=require&channel_binding=require`, FAREBOX_DATABASE_CA: own.root };
  const farebox = await startFarebox({ env });
  expected(201, await (await farebox.customer("standard")).charge(1));
  await farebox.verify().finally(farebox.stop);
});
