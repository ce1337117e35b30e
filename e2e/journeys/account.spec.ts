import type { Page } from "@playwright/test";
import { send } from "../support/http";
import { checkPage, expect, followSignInLink, serveFarebox, signIn, test } from "./support";

const farebox = serveFarebox({ catalog: "company-records" });

const search = async (key) =>
  (await send(farebox.gatewayUrl, "GET", "/v1/search", { headers: { "x-api-key": key } })).status;
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const keyRow = (page, name) => page.getByRole("table", { name: "Active keys" }).getByRole("row", { name });

/** Opens a dialog, fills its fields by label, and confirms. */
async function submit(page: Page, trigger, fields, confirm) {
  await button(page, trigger).click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(label);
    await (typeof value === "string" ? field.fill(value) : field.selectOption(value));
  }
  await button(dialog, confirm).click();
}

async function takeNewKey(page: Page) {
  const dialog = page.getByRole("dialog", { name: "Copy your new key" });
  const key = await dialog.locator("code").innerText();
  await button(dialog, "Done").click();
  return key;
}

/** Sends the open dialog's form with one of its hidden fields changed. */
async function sendWith(page: Page, name, value, confirm) {
  const dialog = page.getByRole("dialog");
  await dialog.locator(`input[name=${name}]`).evaluate((input, text) => input.setAttribute("value", text), value);
  await button(dialog, confirm).click();
}

test("a key is shown once, keeps to its budget, and can be edited, rolled and revoked", async ({ page }) => {
  await signIn(page, farebox, "keys@example.com", "/dashboard/keys");
  await checkPage(page, "keys-empty");
  await submit(page, "Create key", { Name: "<b>x</b>", Budget: "1,5" }, "Create key");
  await expect(page.getByLabel("Budget")).toHaveAccessibleDescription(/whole number of credits/);
  await expect(page.getByLabel("Name")).toHaveValue("<b>x</b>");
  await checkPage(page, "keys-create");
  await page.getByLabel("Budget").fill("2");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog", { name: "Copy your new key" })).toBeVisible();
  await checkPage(page, "keys-new");
  const first = await takeNewKey(page);
  await expect(button(page, "Create key")).toBeFocused();
  expect([await search(first), await search(first), await search(first)]).toEqual([200, 200, 402]);

  await page.reload();
  await expect(keyRow(page, "<b>x</b>")).toContainText("2 of 2 credits");
  expect(await page.content()).not.toContain(first);
  await submit(page, "Edit <b>x</b>", { Name: "Production", Budget: "1,000" }, "Save");
  await expect(keyRow(page, "Production")).toContainText("2 of 1,000 credits");

  await submit(page, "Roll Production", { "The old key stops": { label: "In 1 hour" } }, "Roll key");
  const second = await takeNewKey(page);
  expect([await search(first), await search(second)]).toEqual([200, 200]);
  await button(keyRow(page, `…${first.slice(-4)}`), "Revoke Production").click();
  await button(page, "Revoke key").click();
  await expect(page.getByRole("table", { name: "Past keys" })).toContainText("Revoked");
  expect([await search(first), await search(second)]).toEqual([401, 200]);

  await submit(page, "Roll Production", { "The old key stops": { label: "At once" } }, "Roll key");
  const third = await takeNewKey(page);
  expect([await search(second), await search(third)]).toEqual([401, 200]);
  await submit(page, "Create key", { Name: "staging_".repeat(32), Expires: { label: "In 30 days" } }, "Create key");
  await takeNewKey(page);
  await button(page, "Edit Production").click();
  await page.getByLabel("May call").selectOption("some");
  await button(page, "Save").click();
  await expect(page.getByLabel("May call")).toHaveAccessibleDescription("Choose at least one operation below.");
  await page.getByRole("dialog").getByRole("checkbox").last().check();
  await checkPage(page, "keys-operations");
  await button(page, "Save").click();
  await expect(keyRow(page, "Production")).toContainText("Allowed: only");
  expect(await search(third)).toBe(403);
  const changes = page.getByRole("table", { name: "Changes to keys" }).getByRole("row");
  await expect(changes.nth(1)).toContainText(/Changed Production.*was every operation.*keys@example.com/);
  await page.reload();
  await checkPage(page, "keys");
  await page.getByRole("table", { name: "Active keys" }).getByRole("link", { name: "Production" }).click();
  await expect(page).toHaveURL(/\/dashboard\/requests\?key=key_/);
  expect(farebox.log).not.toContain("fbx_");
});

test("settings are saved, and a refused form keeps what was typed", async ({ page }) => {
  await signIn(page, farebox, "settings@example.com", "/dashboard/settings");
  await page.getByLabel("Your name").fill("Accounts Desk");
  await page.getByLabel("Time zone").selectOption("Asia/Kolkata");
  await button(page, "Save profile").click();
  await expect(page.getByText("Your profile is saved.")).toBeVisible();
  await page.getByLabel("Account name").fill("Example Trading");
  await button(page, "Save name").click();
  await expect(page.getByRole("button", { name: /Switch account.*Example Trading/ })).toBeVisible();

  await page.getByLabel("Also alert at").fill("90%, half");
  await page.getByLabel("Also mail").fill("Finance@example.com; ops@example.com");
  await button(page, "Save alerts").click();
  await expect(page.getByLabel("Also alert at")).toHaveAccessibleDescription(/whole percentages from 1 to 100/);
  await page.getByLabel("Also alert at").fill("90%, 50 %");
  await button(page, "Save alerts").click();
  await expect(page.getByText("Your alerts are saved.")).toBeVisible();

  await page.reload();
  await expect(page.getByLabel("Time zone")).toHaveValue("Asia/Kolkata");
  await expect(page.getByLabel("Also alert at")).toHaveValue("50, 90");
  await expect(page.getByLabel("Also mail")).toHaveValue("finance@example.com, ops@example.com");
});

test("an invited member manages keys but not members, until their role changes", async ({ page, newVisitor }) => {
  await farebox.customer("business", { name: "Example Logistics", email: "owner@example.com" });
  await signIn(page, farebox, "owner@example.com", "/dashboard/settings");
  for (const Email of ["member@example.com", "later@example.com"]) {
    await submit(page, "Invite", { Email }, "Send invitation");
    await expect(page.getByRole("row", { name: Email })).toContainText("Invited until");
  }

  const member = await newVisitor();
  await member.goto((await farebox.mail.next("member@example.com", /invited/)).link);
  await checkPage(member, "invitation");
  await button(member, "Send me a sign-in link").click();
  await followSignInLink(member, farebox, "member@example.com");
  await button(member, "Accept invitation").click();
  await member.getByRole("link", { name: "Keys", exact: true }).click();
  await submit(member, "Create key", { Name: "By a member" }, "Create key");
  expect(await search(await takeNewKey(member))).toBe(200);
  expect((await member.goto("/dashboard/billing")).status()).toBe(404);
  await member.goto("/dashboard/settings");
  await expect(member.getByRole("button", { name: /^(Invite|Close account|Save alerts|Remove)/ })).toHaveCount(0);
  await checkPage(member, "settings-member");

  await page.reload();
  await checkPage(page, "settings");
  const setRole = async (label) => {
    await submit(page, "Change role of member@example.com", { Role: { label } }, "Save");
    await expect(page.getByRole("row", { name: "member@example.com" })).toContainText(label);
  };
  await page.getByRole("button", { name: "Withdraw" }).click();
  await expect(page.getByRole("row", { name: "later@example.com" })).toHaveCount(0);
  await setRole("Owner");
  await member.reload();
  await setRole("Member");
  await submit(member, "Invite", { Email: "friend@example.com" }, "Send invitation");
  await expect(member.getByText("Only an owner of this account can do that.")).toBeVisible();

  await submit(page, "Remove member@example.com", {}, "Remove member");
  // An open dialog hides the table, so a missing row says nothing until the dialog has closed.
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByRole("row", { name: "member@example.com" })).toHaveCount(0);
  await member.reload();
  await expect(member).toHaveURL("/welcome");
});

test("another account's id is a 404, and changes nothing", async ({ page }) => {
  const other = await farebox.customer("business");
  await farebox.customer("business", { email: "curious@example.com" });
  await signIn(page, farebox, "curious@example.com");
  for (const [field, id] of [
    ["id", other.keyId],
    ["_account", other.id],
  ]) {
    await page.goto("/dashboard/keys");
    await button(page, "Revoke First key").click();
    await sendWith(page, field, id, "Revoke key");
    await expect(page.getByRole("heading", { name: "Page not found" })).toBeVisible();
  }
  expect(await search(other.key)).toBe(200);
  expect((await page.goto("/admin")).status()).toBe(404);
});

test("a form from the gateway's origin is refused", async ({ page }) => {
  await signIn(page, farebox, "origin@example.com", "/dashboard/settings");
  await page.getByLabel("Account name").fill("Renamed");
  const sent = page.waitForRequest((request) => request.method() === "POST");
  await button(page, "Save name").click();
  await expect(page.getByText("The name is saved.")).toBeVisible();
  const request = await sent;
  const again = async (name, origin) => {
    const headers = { ...(await request.allHeaders()), origin, "content-length": undefined };
    const body = request.postData().replace("Renamed", name);
    await send(farebox.url, "POST", "/dashboard/settings", { headers, body });
    await page.reload();
    return page.getByLabel("Account name").inputValue();
  };
  expect(await again("Gateway", farebox.gatewayUrl)).toBe("Renamed");
  expect(await again("No origin", undefined)).toBe("Renamed");
  expect(await again("Own origin", farebox.url)).toBe("Own origin");
});

test("a page, its shell and its forms keep their account, after a switch in another tab", async ({ page, context }) => {
  await farebox.customer("free", { name: "First Co", email: "two@example.com" });
  const overrides = { allowance: { api: "unlimited" } };
  await farebox.customer("free", { name: `Second Co${"_long".repeat(40)}`, email: "two@example.com", overrides });
  await signIn(page, farebox, "two@example.com", "/dashboard/keys");
  const tab = await context.newPage();
  await tab.goto("/dashboard/keys");
  await tab.getByRole("button", { name: /Switch account.*First Co/ }).click();
  await checkPage(tab, "switch-account");
  await tab.getByRole("button", { name: "Second Co" }).click();
  await expect(tab.getByRole("button", { name: /Switch account.*Second Co/ })).toBeVisible();

  await tab.setViewportSize({ width: 375, height: 740 });
  await button(tab, "Menu").click();
  await tab.getByRole("link", { name: "Settings" }).click();
  await expect(tab.getByText("Unlimited", { exact: true })).toBeVisible();
  await expect(button(tab, "Menu")).toHaveAttribute("aria-expanded", "false");
  await button(tab, "Close account").click();
  await checkPage(tab, "long-name");

  await page.getByRole("link", { name: "Settings" }).click();
  await expect(page.getByLabel("Account name")).toHaveValue("First Co");
  await page.reload();
  await expect(page.getByLabel("Account name")).toHaveValue("First Co");
  await page.getByRole("link", { name: "Keys" }).click();
  await submit(page, "Create key", { Name: "For the first" }, "Create key");
  expect(await search(await takeNewKey(page))).toBe(200);
  await expect(page.getByRole("button", { name: /Switch account.*First Co/ })).toBeVisible();
  await expect(keyRow(page, "For the first")).toBeVisible();

  await page.getByRole("button", { name: /Switch account.*First Co/ }).click();
  await page.getByRole("button", { name: "Second Co" }).click();
  await expect(page.getByRole("button", { name: /Switch account.*Second Co/ })).toBeVisible();
  await page.goBack();
  await expect(keyRow(page, "For the first")).toBeVisible();
  await expect(page.getByRole("button", { name: /Switch account.*First Co/ })).toBeVisible();
});

test("a member who is removed while the overview is open is taken to their other account", async ({
  page,
  newVisitor,
}) => {
  const email = "moved@example.com";
  await farebox.customer("free", { name: "Own Co", email });
  const { id } = await farebox.customer("free", {
    name: "Former Co",
    email: "former@example.com",
    members: [{ email }],
  });
  await signIn(page, farebox, email, `/dashboard?account=${id}`);
  await expect(page.getByText("Former Co, on the Free plan")).toBeVisible();
  const owner = await newVisitor();
  await signIn(owner, farebox, "former@example.com", "/dashboard/settings");
  await submit(owner, `Remove ${email}`, {}, "Remove member");
  // The overview draws itself again, layout and all, when its tab comes back into view.
  await expect(async () => {
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await expect(page.getByText("You were removed from Former Co")).toBeVisible({ timeout: 2000 });
  }).toPass();
  await expect(page.getByText("Own Co, on the Free plan")).toBeVisible();
});

test("an edit saves only what was changed, and a rolled key can only be revoked", async ({ page, context }) => {
  await signIn(page, farebox, "edits@example.com", "/dashboard/keys");
  await submit(page, "Create key", { Name: "Shared", Budget: "5000" }, "Create key");
  await takeNewKey(page);
  const tab = await context.newPage();
  await tab.goto("/dashboard/keys");
  await submit(tab, "Edit Shared", { Budget: "100" }, "Save");
  await expect(keyRow(tab, "Shared")).toContainText("0 of 100 credits");
  await submit(page, "Edit Shared", { Name: "Renamed" }, "Save");
  await expect(keyRow(page, "Renamed")).toContainText("0 of 100 credits");

  await submit(page, "Roll Renamed", {}, "Roll key");
  await takeNewKey(page);
  await expect(keyRow(page, "Rolled").getByRole("button")).toHaveText(["Revoke"]);
  await checkPage(page, "rolled-key");
});

test("closing an account ends its keys, and the address gets no second free allowance", async ({ page }) => {
  await signIn(page, farebox, "leaving@example.com", "/dashboard/keys");
  await submit(page, "Create key", { Name: "Last" }, "Create key");
  const key = await takeNewKey(page);
  await page.goto("/dashboard/settings");
  await submit(page, "Close account", { "to confirm": "yes" }, "Close account for good");
  await expect(page.getByText("Type the account's name exactly")).toBeVisible();
  await checkPage(page, "close-account");
  await page.getByLabel("to confirm").fill("leaving@example.com");
  await button(page, "Close account for good").click();
  await expect(page.getByText("The account is closed")).toBeVisible();
  expect(await search(key)).toBe(401);

  await signIn(page, farebox, "leaving@example.com", "/dashboard/settings");
  await expect(page.getByText("0 of 0 left")).toBeVisible();
  await page.goto("/dashboard");
  await expect(page.getByText("This account has no free allowance")).toBeVisible();
  await farebox.verify();
});

test("a form that was opened before an update says that nothing was done, and a reload keeps what was typed", async ({
  consoleErrors,
  page,
}) => {
  await signIn(page, farebox, "outdated@example.com", "/dashboard/keys");
  await page.route("**/dashboard/keys*", (route) => {
    const headers = route.request().headers();
    return route.continue({
      headers: { ...headers, ...(headers["next-action"] && { "next-action": "7f".repeat(21) }) },
    });
  });
  await submit(page, "Create key", { Name: "Kept", Budget: "15" }, "Create key");
  await expect(page.getByRole("dialog")).toContainText("Nothing was done");
  await page.unrouteAll();
  await Promise.all([page.waitForEvent("load"), button(page, "Reload").click()]);
  await expect(page.getByLabel("Budget")).toHaveValue("15");
  await button(page.getByRole("dialog"), "Create key").click();
  await takeNewKey(page);
  await expect(keyRow(page, /Kept/)).toBeVisible();
  for (const error of consoleErrors.splice(0)) expect(error).toMatch(/409/);
});

test("a form works on a page that the browser translates, and Sign out says when it cannot", async ({
  consoleErrors,
  page,
  context,
}) => {
  await signIn(page, farebox, "translated@example.com", "/dashboard/keys");
  await button(page, "Create key").click();
  await page.getByLabel("Name").fill("Translated");
  await page.evaluate(() => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode())
      if (!walker.currentNode.parentElement.closest("script, style")) texts.push(walker.currentNode);
    for (const text of texts)
      text.replaceWith(Object.assign(document.createElement("font"), { textContent: text.data }));
  });
  await button(page.getByRole("dialog"), "Create key").click();
  expect(await search(await takeNewKey(page))).toBe(200);
  await context.setOffline(true);
  await button(page, "Sign out").click();
  await expect(page.getByRole("dialog")).toContainText("You are still signed in");
  for (const error of consoleErrors.splice(0)) expect(error).toMatch(/DISCONNECTED|CLIENT_FETCH_ERROR/);
});
