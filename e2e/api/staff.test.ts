import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { inviteStaff, listStaff, sendSignInLink, setStaffRole } from "@/lib/access";
import { findSession } from "@/lib/access/sessions";
import { ensureUser } from "@/lib/access/users";
import { grantCredits, reverseCharge, signInUser } from "@/lib/accounts";
import { setSupportLimit } from "@/lib/accounts/support-limit";
import { sendTestMail, setMailSent } from "@/lib/admin/mails/manage-mails";
import { sampleMail } from "@/lib/admin/mails/sample-mails";
import { adminActor, listAudit } from "@/lib/audit";
import { listMailKinds } from "@/lib/kit/mail/kinds";
import { printedMails } from "@/lib/kit/mail/printed";
import { renderMail } from "@/lib/kit/mail/render";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: { name: API credits }, fine: { name: Fine credits, decimals: 2 } }
signup_plan: free
plans:
  free: { name: Free, price: "0", allowance: { api: 1000 } }
operations:
  search: { name: Search, routes: [GET /search], price: { base: 1 } }
`;
const START = Date.parse("2027-03-10T12:00:00Z");
const admin = adminActor({ email: "admin@example.com" });
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG, env: { FAREBOX_ADMIN_EMAILS: admin.name } });
  // The demo keeps printed mail out of the terminal.
  farebox.runtime.settings.demo = true;
});
afterAll(() => farebox.stop());
beforeEach(() => farebox.setClock(START));

async function mailsTo(address: string) {
  await farebox.worker.drain();
  return printedMails(farebox.runtime).filter(({ to }) => to === address);
}

/** Signs in, and gives a function that reads the same session again. */
async function signIn(email: string) {
  const { runtime } = farebox;
  await signInUser(runtime, await ensureUser(runtime.prisma, email), `token ${email}`);
  return () => findSession(runtime, `token ${email}`);
}

describe("staff", () => {
  it("join by signing in, get no account of their own, and lose a role within the same session", async () => {
    const { runtime } = farebox;
    await inviteStaff(runtime, admin, " Desk@Example.com ", "support");
    expect(await mailsTo("desk@example.com")).toMatchObject([{ action: { url: `${farebox.url}/admin` } }]);
    const session = await signIn("desk@example.com");
    expect(await session()).toMatchObject({ user: { staffRole: "support" }, memberships: [] });
    await farebox.setClock(START + 8 * DAY_MS);
    await setStaffRole(runtime, admin, "desk@example.com", "viewer");
    expect((await session()).user.staffRole).toBe("viewer");
    await expect(inviteStaff(runtime, admin, "desk@example.com", "admin")).rejects.toThrow("already on the staff");
    await setStaffRole(runtime, admin, "desk@example.com", null);
    expect((await session()).user.staffRole).toBeNull();
    const records = await listAudit(runtime.prisma, { area: "staff", limit: 3 });
    expect(records.map(({ action }) => action)).toEqual(["staff.removed", "staff.role_changed", "staff.invited"]);
  });

  it("an invitation runs out after 7 days, and can be sent again", async () => {
    await inviteStaff(farebox.runtime, admin, "late@example.com", "admin");
    await farebox.setClock(START + 7 * DAY_MS);
    const session = await signIn("late@example.com");
    expect((await session()).user.staffRole).toBeNull();
    expect(await listStaff(farebox.runtime)).toMatchObject([{ status: "fixed" }, { status: "lapsed" }]);
    await inviteStaff(farebox.runtime, admin, "late@example.com", "viewer");
    expect((await session()).user.staffRole).toBe("viewer");
  });

  it("nobody can demote an address in the settings, or themselves", async () => {
    const { runtime } = farebox;
    const second = adminActor({ email: "second@example.com" });
    await inviteStaff(runtime, admin, second.name, "admin");
    await expect(setStaffRole(runtime, second, "Admin@example.com", null)).rejects.toThrow("FAREBOX_ADMIN_EMAILS");
    await expect(inviteStaff(runtime, second, admin.name, "viewer")).rejects.toThrow("already on the staff");
    await expect(setStaffRole(runtime, second, second.name, "viewer")).rejects.toThrow("Ask another admin");
  });
});

describe("the limit on support's gifts", () => {
  const support = (name: string) => ({ kind: "admin", name: `${name}@example.com`, grantsLimited: true }) as const;
  const grant = (actor, { id }, credits, pool?) =>
    farebox.runtime.ledger.transact(id, (account) => grantCredits(account, actor, { credits, pool, reason: "Sorry" }));

  it("is nothing until an admin sets it, for each pool", async () => {
    const customer = await farebox.customer("free");
    await expect(grant(support("new"), customer, 1)).rejects.toThrow("until an admin sets a limit");
    await expect(setSupportLimit(farebox.runtime, admin, "api", "0.5")).rejects.toThrow("a whole number, 0 or more");
    await setSupportLimit(farebox.runtime, admin, "fine", "0.75");
    await grant(support("new"), customer, "0.5", "fine");
    await expect(grant(support("new"), customer, "0.26", "fine")).rejects.toThrow("have 0.25 left");
    await expect(grant(support("new"), customer, 1)).rejects.toThrow("until an admin sets a limit");
  });

  it("is one total for a person, over all accounts and 24 hours", async () => {
    await setSupportLimit(farebox.runtime, admin, "api", "500");
    const [one, other] = [await farebox.customer("free"), await farebox.customer("free")];
    await expect(grant(support("a"), one, 501)).rejects.toThrow("You may grant 500 API credits in 24 hours");
    await grant(support("a"), one, 300);
    await expect(grant(support("a"), one, -300)).rejects.toThrow("0 or more");
    await farebox.setClock(START + 23 * HOUR_MS);
    await expect(grant(support("a"), other, 201)).rejects.toThrow("have 200 left");
    await grant(support("a"), other, 200);
    await grant(support("b"), other, 500);
    await grant(admin, other, 9000);
    await farebox.setClock(START + DAY_MS);
    await expect(grant(support("a"), one, 301)).rejects.toThrow("have 300 left");
    expect([(await one.usage()).credits_remaining, (await other.usage()).credits_remaining]).toEqual([1300, 10_700]);
  });

  it("holds when grants to several accounts are sent at once", async () => {
    const customers = await Promise.all([1, 2, 3, 4].map(() => farebox.customer("free")));
    const results = await Promise.allSettled(customers.map((customer) => grant(support("c"), customer, 250)));
    expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(2);
  });

  it("counts a reversal's gift, and not the reversal", async () => {
    const customer = await farebox.customer("free");
    const [large, small] = [expected(201, await customer.charge(600)), expected(201, await customer.charge(400))];
    await farebox.setClock(START + 40 * DAY_MS);
    const reverse = ({ id }, regrant) =>
      farebox.runtime.ledger.transact(customer.id, (account) =>
        reverseCharge(account, support("d"), { entryId: id, regrant }),
      );
    await expect(reverse(large, true)).rejects.toThrow("have 500 left");
    expect((await reverse(large, false)).repeated).toBe(false);
    await reverse(small, true);
    await expect(grant(support("d"), customer, 101)).rejects.toThrow("have 100 left");
    expect((await customer.usage()).credits_remaining).toBe(1400);
    await farebox.verify();
  });
});

describe("customers' mails", () => {
  it("each kind has a whole sample", () => {
    for (const { kind } of listMailKinds()) {
      const mail = sampleMail(farebox.runtime, kind, "reader@example.com");
      expect(mail.kind).toBe(kind);
      expect(renderMail({ ...mail, id: "", to: "" }, farebox.runtime.settings).text).not.toMatch(/undefined|NaN|null/);
    }
  });

  it("the sample says what a customer is told", async () => {
    const customer = await farebox.customer("free", { name: "Sample account", email: "same@example.com" });
    await customer.charge(800);
    const { subject, paragraphs, facts, footer } = sampleMail(farebox.runtime, "threshold", "same@example.com");
    expect(await mailsTo("same@example.com")).toMatchObject([{ subject, paragraphs, facts, footer }]);
  });

  it("a kind that is off is not sent, while its alert, other kinds and a test are", async () => {
    const { runtime } = farebox;
    await setMailSent(runtime, admin, "threshold", false);
    const customer = await farebox.customer("free", { email: "quiet@example.com" });
    await customer.charge(900);
    expect(await mailsTo("quiet@example.com")).toEqual([]);
    expect((await farebox.seller("GET", `/accounts/${customer.id}/alerts`)).json.data).toMatchObject([{ percent: 80 }]);
    await customer.charge(200);
    await sendTestMail(runtime, "threshold", admin.name);
    expect(await mailsTo(admin.name)).toMatchObject([{ subject: "[Test] API credits: 80% of your allowance is used" }]);
    await setMailSent(runtime, admin, "threshold", true);
    await customer.charge(100);
    expect((await mailsTo("quiet@example.com")).map(({ kind }) => kind)).toEqual(["threshold", "calls_refused"]);
  });

  it("sign-in links cannot be turned off", async () => {
    await expect(setMailSent(farebox.runtime, admin, "sign_in", false)).rejects.toThrow("cannot be turned off");
    await sendSignInLink(farebox.runtime, "reader@example.com", null);
    expect(await mailsTo("reader@example.com")).toHaveLength(1);
  });
});
