import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import {
  describeAlert,
  dismissAlert,
  listAlerts,
  listOpenAlerts,
  readAlertSettings,
  saveAlertSettings,
} from "@/lib/alerts";
import { mailAlerts } from "@/lib/alerts/mail-alerts";
import { type Mail, queueMail, SEND_MAIL } from "@/lib/kit/mail";
import { printedMails } from "@/lib/kit/mail/printed";
import { sendMail } from "@/lib/kit/mail/send";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { type MailServer, startMailServer } from "../journeys/support/mail-server";
import { MEMBER } from "../support/actors";
import type { Customer } from "../support/client";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { USAGE_CATALOG } from "../support/usage-catalog";

const START = Date.parse("2027-03-10T12:00:00Z");
let farebox: TestFarebox;
let mail: MailServer;

beforeAll(async () => {
  mail = await startMailServer();
  farebox = await startFarebox({ catalog: USAGE_CATALOG, env: { SMTP_URL: mail.url } });
});
afterAll(async () => {
  await farebox.stop();
  await mail.close();
});
beforeEach(() => farebox.setClock(START));

async function subjectsTo(address: string) {
  await farebox.worker.drain();
  return mail.sentTo(address).map(({ subject }) => subject);
}

const used = (percent: number) => `API credits: ${percent}% of your allowance is used`;
const alertsOf = async ({ id }: Customer) => (await listAlerts(farebox.runtime, id, { limit: 100 })).items;

async function openOf({ id }: Customer) {
  const open = await listOpenAlerts(farebox.runtime, await farebox.runtime.ledger.read(id));
  return open.map((alert) => (alert.kind === "threshold" ? alert.percent : alert.kind));
}

describe("the notice of refused calls", () => {
  it("closes once a call is served, and comes back only with a new refusal", async () => {
    const customer = await farebox.customer("rolling");
    const notice = async () => {
      const view = await farebox.runtime.ledger.read(customer.id);
      const [alert] = (await listOpenAlerts(farebox.runtime, view)).filter(({ kind }) => kind === "calls_refused");
      return alert && describeAlert(alert, view).message;
    };
    await customer.charge(500);
    expect(await notice()).toBe(
      "A call needed 500 credits, with 100 left. Refused calls cost nothing. Smaller calls are still served. " +
        "Ask for less in each call, or move to a larger plan.",
    );
    expected(201, await customer.charge(10));
    expect(await notice()).toBeUndefined();
    await customer.charge(95);
    expect(await notice()).toMatch(/^A call needed 95 credits, with 90 left/);
    const grant = { credits: 50, reason: "A gift", expires_at: "2027-03-10T13:00:00Z" };
    expected(201, await farebox.seller("POST", `/accounts/${customer.id}/grants`, grant));
    await farebox.setClock(START + 2 * HOUR_MS);
    expect(await notice()).toBeUndefined();
  });
});

describe("a sudden rise", () => {
  /** An account with an allowance of 5,000, whose busiest hour, `days` ago, cost `busiest`. */
  async function regular(busiest: number, days = 3, fields = {}) {
    const customer = await farebox.customer("standard", fields);
    const spend = async (credits: number) => {
      expected(201, await farebox.seller("POST", "/charges", { api_key: customer.key, credits }));
      await farebox.worker.drain();
      return (await alertsOf(customer)).filter(({ kind }) => kind === "spike").length;
    };
    await spend(busiest / 2);
    await farebox.setClock(START + 40 * MINUTE_MS);
    await spend(busiest / 2);
    await farebox.setClock(START + days * DAY_MS + 7 * MINUTE_MS);
    return { customer, spend };
  }

  it("alerts above five times the busiest hour, names the key, and alerts once a day", async () => {
    const { customer, spend } = await regular(120, 3, { email: "spike@example.com" });
    expect([await spend(510), await spend(90), await spend(1), await spend(600)]).toEqual([0, 0, 1, 1]);
    const { data } = expected(200, await farebox.seller("GET", `/accounts/${customer.id}/alerts`));
    expect(data).toMatchObject([{ kind: "spike", pool: "api", key_id: customer.keyId, key_name: "First key" }]);
    const { subject, text } = await mail.next("spike@example.com");
    expect(subject).toBe("API credits: a sudden rise in spending, by the key “First key”");
    expect(text).toContain(
      "Calls cost 601 credits in one hour, while your busiest hour of the 14 days before cost 120.",
    );
    await farebox.setClock(START + 18 * DAY_MS);
    expect(await spend(501)).toBe(2);
  });

  it("must be over a tenth of the allowance, within one hour", async () => {
    const { spend } = await regular(2);
    expect(await spend(300)).toBe(0);
    await farebox.setClock(START + 3 * DAY_MS + 66 * MINUTE_MS);
    expect([await spend(200), await spend(1)]).toEqual([0, 1]);
  });

  it("needs 3 days of calls", async () => {
    expect(await (await regular(2, 2)).spend(3000)).toBe(0);
  });

  it("can be turned off", async () => {
    const { customer, spend } = await regular(2);
    await saveAlertSettings(farebox.runtime, MEMBER, customer.id, { onSpike: "off" });
    expect(await spend(3000)).toBe(0);
  });

  it.each([
    ["alert", null],
    ["pause", "spike"],
  ] as const)("set to %s leaves auto top-up's pause at %s", async (onSpike, paused) => {
    const { ledger } = farebox.runtime;
    const { customer, spend } = await regular(2);
    const pools = [{ pool: "api", blockUnits: 100, thresholdUnits: null, rate: "0.1" }];
    const autoTopUp = { capCents: 1000, pools, paused: null };
    await ledger.transact(customer.id, (account) => account.apply({ type: "configure", autoTopUp, onSpike }));
    expect(await spend(3000)).toBe(1);
    expect((await ledger.read(customer.id)).standing.controls.autoTopUp?.paused).toBe(paused);
  });
});

describe("alerts", () => {
  it("come once when usage lands on exactly 80% and 50 more calls follow", async () => {
    const customer = await farebox.customer("standard", { email: "exact@example.com" });
    await customer.charge(3999);
    expect(await alertsOf(customer)).toEqual([]);
    await customer.charge(1);
    expect(await subjectsTo("exact@example.com")).toEqual([used(80)]);
    await Promise.all(Array.from({ length: 50 }, async () => expected(201, await customer.charge(1))));
    expect(await alertsOf(customer)).toMatchObject([{ kind: "threshold", percent: 80 }]);
    expect(await subjectsTo("exact@example.com")).toEqual([used(80)]);
    const { text, html, link } = await mail.next("exact@example.com");
    expect(text).toContain(
      "Allowance used: 4,000 of 5,000\nCredits left: 1,000\nAllowance resets: Apr 10, 2027, 00:00 UTC",
    );
    expect(html).toContain("4,000 of 5,000");
    expect(link).toBe(`${farebox.url}/accounts/${customer.id}`);
  });

  it("make one mail for a call that passes several thresholds, to owners and added addresses only", async () => {
    const members = [{ email: "member@example.com", role: "member" }];
    const customer = await farebox.customer("starter", { email: "several@example.com", members });
    const addresses = ["Finance@Example.com", "several@example.com"];
    await saveAlertSettings(farebox.runtime, MEMBER, customer.id, { thresholds: [50], addresses });
    await customer.charge(100);
    const alerts = await alertsOf(customer);
    expect(alerts).toMatchObject([{ percent: 100 }, { percent: 80 }, { percent: 50 }]);
    await farebox.worker.drain();
    // A job may run again after a crash.
    await mailAlerts(farebox.runtime, { accountId: customer.id, alertIds: alerts.map(({ id }) => id) });
    expect(await subjectsTo("several@example.com")).toEqual([used(100)]);
    expect(await subjectsTo("finance@example.com")).toEqual([used(100)]);
    expect(await subjectsTo("member@example.com")).toEqual([]);
    // An address that is no member's could not open the account.
    expect((await mail.next("finance@example.com")).link).toBe("");
  });

  it("fall back to the threshold below when a charge is reversed", async () => {
    const customer = await farebox.customer("starter");
    await customer.charge(85);
    const { id } = expected(201, await customer.charge(15));
    expect(await openOf(customer)).toEqual([100]);
    expected(200, await farebox.seller("POST", `/charges/${id}/reverse`, {}));
    expect(await openOf(customer)).toEqual([80]);
  });

  it("keep each pool's figures apart where one change passes thresholds in two", async () => {
    const customer = await farebox.customer("standard", { email: "pools@example.com" });
    await customer.charge(1000);
    expected(201, await farebox.seller("POST", "/charges", { account: customer.id, pool: "audio", credits: 4 }));
    const overrides = { allowance: { api: 1000, audio: 5 } };
    expected(200, await farebox.seller("PATCH", `/accounts/${customer.id}`, { overrides }));
    const { subject, text } = await mail.next("pools@example.com");
    expect(subject).toBe(used(100));
    expect(text).toContain("Allowance used: 1,000 of 1,000\nCredits left: 0\n");
    expect(text).toMatch(/Audio minutes: 80%.*Allowance used: 4 of 5\. Credits left: 1\./);
  });

  it("about payments are for an owner to dismiss", async () => {
    const customer = await farebox.customer("starter");
    const alert = { kind: "billing_problem", data: { title: "An invoice is unpaid", message: "Pay it." } } as const;
    await farebox.runtime.ledger.transact(customer.id, (account) => account.apply({ type: "alert", alert }));
    const [{ id }] = await alertsOf(customer);
    await expect(dismissAlert(farebox.runtime, customer.id, id, "member")).rejects.toMatchObject({ code: "forbidden" });
    expect(await openOf(customer)).toEqual(["billing_problem"]);
    await dismissAlert(farebox.runtime, customer.id, id, "owner");
    expect(await openOf(customer)).toEqual([]);
  });

  it("keep their settings when part of a change is wrong", async () => {
    const { id } = await farebox.customer("starter");
    const saved = { thresholds: [50], addresses: ["finance@example.com"] };
    await saveAlertSettings(farebox.runtime, MEMBER, id, saved);
    const many = Array.from({ length: 11 }, (_, place) => `team${place}@example.com`);
    for (const [parameter, change] of [
      ["addresses", { thresholds: [60], addresses: ["a@example.com, b@example.com"] }],
      ["addresses", { thresholds: [60], addresses: many }],
      ["thresholds", { thresholds: [101], addresses: [] }],
    ] as const) {
      await expect(saveAlertSettings(farebox.runtime, MEMBER, id, change)).rejects.toMatchObject({
        details: { parameter },
      });
    }
    expect(await readAlertSettings(farebox.runtime, id)).toEqual({ ...saved, onSpike: "alert" });
    await saveAlertSettings(farebox.runtime, MEMBER, id, { onSpike: "off" });
    expect(await readAlertSettings(farebox.runtime, id)).toEqual({ ...saved, onSpike: "off" });
  });

  it("tell of refused calls at most once a day", async () => {
    const customer = await farebox.customer("starter", { email: "refused@example.com" });
    for (const later of [0, 0, DAY_MS - 1, DAY_MS]) {
      await farebox.setClock(START + later);
      expected(402, await customer.charge(101));
    }
    expect(await subjectsTo("refused@example.com")).toEqual(Array(2).fill("API credits: calls are being refused"));
  });

  it("stay open until they are dismissed or no longer hold", async () => {
    const [customer, other] = [await farebox.customer("starter"), await farebox.customer("starter")];
    await customer.charge(80);
    expect(await openOf(customer)).toEqual([80]);
    await customer.charge(20);
    await customer.charge(5);
    expect(await openOf(customer)).toEqual(["calls_refused", 100]);
    await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 5, reason: "Goodwill" });
    expect(await openOf(customer)).toEqual([100]);

    const id = (await alertsOf(customer))[1]?.id ?? "";
    await expect(dismissAlert(farebox.runtime, other.id, id, "owner")).rejects.toMatchObject({ code: "not_found" });
    expect(await openOf(customer)).toEqual([100]);
    await dismissAlert(farebox.runtime, customer.id, id, "member");
    expect(await openOf(customer)).toEqual([]);

    await other.charge(90);
    expect(await openOf(other)).toEqual([80]);
    await farebox.setClock("2027-04-10T00:00:00Z");
    expect(await openOf(other)).toEqual([]);
  });
});

/** Runs one mail's job with no SMTP_URL, out of the worker's reach. */
async function sendWithoutServer(letter: Mail) {
  const { runtime } = farebox;
  const [job] = await runtime.prisma.$transaction(async (tx) => {
    await queueMail(runtime, tx, letter);
    return tx.$queryRaw<[{ payload: { sealed: string } }]>`DELETE FROM jobs WHERE id = lastval() RETURNING payload`;
  });
  return sendMail({ ...runtime, settings: { ...runtime.settings, smtpUrl: null } }, job.payload);
}

describe("mail", () => {
  it("keeps users' text as text", async () => {
    const customer = await farebox.customer("starter", { name: "<b>x</b> =1+1", email: "text@example.com" });
    await customer.charge(80);
    const { text, html } = await mail.next("text@example.com");
    expect(text).toContain("Account: <b>x</b> =1+1");
    expect(html).toContain("&lt;b&gt;x&lt;/b&gt; =1+1");
    expect(html).not.toContain("<b>");

    const subject = "Hello\r\nBcc: hidden@example.com";
    await queueMail(farebox.runtime, farebox.runtime.prisma, { to: ["header@example.com"], subject, paragraphs: [] });
    expect(await subjectsTo("header@example.com")).toEqual(["Hello Bcc: hidden@example.com"]);
    expect(await subjectsTo("hidden@example.com")).toEqual([]);
  });

  it("is printed without SMTP_URL, where users' text cannot pass for a line of the log", async () => {
    const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    const paragraphs = ['\u001b[2J\n{"level":"error"}'];
    await sendWithoutServer({ to: ["printed@example.com"], subject: "Hello", paragraphs });
    const printed = String(write.mock.lastCall?.[0]);
    write.mockRestore();
    expect(printed).toContain(
      '| To: printed@example.com\n| Subject: Hello\n| \n| Hello\n| \n|  [2J\n| {"level":"error"}\n',
    );
    expect(printedMails(farebox.runtime)).toMatchObject([{ to: "printed@example.com", subject: "Hello" }]);
  });

  it("waits, sealed, while the mail server is down, and calls go on", async () => {
    const { runtime } = farebox;
    await farebox.worker.drain();
    await mail.close();
    const customer = await farebox.customer("starter", { email: "later@example.com" });
    for (let call = 0; call < 9; call++) expect((await customer.call("GET", "/v1/lookup")).status).toBe(200);
    const link = {
      to: ["link@example.com"],
      subject: "Sign in",
      paragraphs: ["A secret"],
      expiresAt: START + MINUTE_MS,
    };
    await queueMail(runtime, runtime.prisma, link);
    const failed = () => runtime.prisma.job.findMany({ where: { kind: SEND_MAIL.name, lastError: { not: null } } });
    await eventually(async () => (await failed()).length === 2);
    for (const { payload } of await failed()) {
      const { sealed } = payload as { sealed: string };
      expect(JSON.stringify(payload) + Buffer.from(sealed, "base64")).not.toMatch(/secret|example\.com/);
    }

    await farebox.setClock(START + HOUR_MS);
    mail = await startMailServer(Number(new URL(mail.url).port));
    await eventually(async () => (await failed()).length === 0);
    expect(await subjectsTo("later@example.com")).toEqual([used(80)]);
    expect(await subjectsTo("link@example.com")).toEqual([]);
  });
});
