import { once } from "node:events";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { expect, it, onTestFinished, vi } from "vitest";
import { findSignInLink, makeAdminLink, sendSignInLink } from "@/lib/access/sign-in-links";
import { listTroubledJobs } from "@/lib/admin/health/troubled-jobs";
import { queueMail } from "@/lib/kit/mail";
import { printedMails } from "@/lib/kit/mail/printed";
import { transportUrl } from "@/lib/kit/mail/send";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { freePort } from "../support/ports";
import { startFarebox } from "../support/start-farebox";

const refusal = (responseCode, text) => Object.assign(new Error(text), { responseCode });

/** A server with no STARTTLS, which refuses by the recipient's name. */
async function plainServer() {
  const seen = { passwords: [], recipients: [], senders: [], port: await freePort() };
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ password }, _session, done) => done(null, { user: seen.passwords.push(password) }),
    onRcptTo({ address }, _session, done) {
      seen.recipients.push(address);
      const refusals = { nobody: refusal(550, "No such user here"), busy: refusal(451, "Try later") };
      done(refusals[address.split("@")[0]]);
    },
    async onData(stream, { envelope }, done) {
      seen.senders.push((await simpleParser(stream)).from.value);
      done(envelope.rcptTo[0].address.startsWith("spam") ? refusal(554, "Rejected as spam") : null);
    },
  });
  await once(server.listen(seen.port, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return seen;
}

async function sending(env, ...to: string[]) {
  const farebox = await startFarebox({ env: { FAREBOX_LOG_LEVEL: "silent", ...env } });
  onTestFinished(farebox.stop);
  await farebox.setClock("2027-03-01T00:00:00Z");
  await queueMail(farebox.runtime, farebox.runtime.prisma, { to, subject: "Hello", paragraphs: [] });
  await farebox.worker.drain();
  return { ...farebox, troubles: async () => (await listTroubledJobs(farebox.runtime, 10)).jobs };
}

it("takes a 5xx for a recipient or a message as final, and lists it on Health for a week", async () => {
  const server = await plainServer();
  const env = {
    SMTP_URL: `smtp://user:a%2Fb@127.0.0.1:${server.port}`,
    FAREBOX_MAIL_FROM: "Example Data, Ltd <billing@example.com>",
  };
  const farebox = await sending(env, "nobody@example.com", "spam@example.com", "busy@example.com");
  await farebox.setClock(farebox.runtime.clock.now() + HOUR_MS);
  await farebox.worker.drain();
  const tries = (name) => server.recipients.filter((address) => address.startsWith(name)).length;
  expect([tries("nobody"), tries("spam"), tries("busy") > 1]).toEqual([1, 1, true]);
  expect(server.passwords[0]).toBe("a/b");
  expect(server.senders).toEqual([[{ name: "Example Data, Ltd", address: "billing@example.com" }]]);
  const final = (await farebox.troubles()).flatMap(({ failedAt, lastError }) => (failedAt ? lastError : []));
  expect(final.sort()).toEqual([
    expect.stringMatching(/nobody@example.com.*550 No such user here/),
    expect.stringMatching(/spam@example.com.*554 Rejected as spam/),
  ]);

  await farebox.setClock(farebox.runtime.clock.now() + 7 * DAY_MS);
  await farebox.worker.tasks.run("prune_refused_mail");
  expect(await farebox.troubles()).toMatchObject([{ lastError: expect.stringContaining("451") }]);
});

it("sends no password without TLS to a host that is not named as loopback, and says why", async () => {
  const server = await plainServer();
  // This address reaches the same server, but is not one of loopback's names.
  const SMTP_URL = `smtp://user:hunter2@0.0.0.0:${server.port}?ignoreTLS=true&requireTLS=false`;
  const farebox = await sending({ SMTP_URL }, "owner@example.com");
  expect(server).toMatchObject({ passwords: [], recipients: [] });
  expect(await farebox.troubles()).toMatchObject([{ failedAt: null, lastError: expect.stringMatching(/start TLS/) }]);
});

it("waits 10 minutes for a confirmation, and waives TLS only for a relay with no password", () => {
  const options = (url) => Object.fromEntries(new URL(transportUrl(url)).searchParams);
  expect(options("smtp://relay")).toMatchObject({ socketTimeout: "600000", requireTLS: "true" });
  expect(options("smtp://relay?requireTLS=false")).toMatchObject({ requireTLS: "false" });
});

it("prints no mail at a public address, where only a command gives an admin a link", async () => {
  const env = { FAREBOX_URL: "https://billing.example.com", FAREBOX_ADMIN_EMAILS: "admin@example.com" };
  const { runtime, troubles } = await sending(env, "owner@example.com");
  await expect(sendSignInLink(runtime, "admin@example.com", null)).rejects.toThrow("Mail is not set up");
  expect(printedMails(runtime)).toEqual([]);
  expect(await troubles()).toMatchObject([{ lastError: expect.stringContaining("Set SMTP_URL") }]);

  const tokenOf = (email, settings = runtime.settings) =>
    new URL(makeAdminLink(settings, email)).searchParams.get("token");
  const token = tokenOf("admin@example.com");
  expect(await findSignInLink(runtime, token)).toBe("admin@example.com");
  await runtime.prisma.signInLink.updateMany({ data: { used: true } });
  const foreign = tokenOf("admin@example.com", { ...runtime.settings, secret: "another" });
  const now = vi.spyOn(Date, "now").mockReturnValue(Date.now() - 15 * MINUTE_MS);
  const old = tokenOf("admin@example.com");
  now.mockRestore();
  for (const refused of [token, `${token}0`, foreign, old, tokenOf("owner@example.com")]) {
    expect(await findSignInLink(runtime, refused)).toBeNull();
  }
});
