import { ADMIN_EMAIL, checkPage, expect, serveFarebox, signIn, test } from "./support";
import { confirm, follow, press, row } from "./support/console";

const DESK = "desk@example.com";
const farebox = serveFarebox();

test("someone in support is invited, grants up to the limit, and loses the console at once", async ({
  page,
  browser,
}) => {
  const customer = await farebox.customer("standard", { name: "Example Surveys", email: "owner@example.com" });
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/staff");
  await press(page, "Invite staff");
  await page.getByLabel("Email").fill(DESK);
  await page.getByRole("radio", { name: "Support" }).check();
  await checkPage(page, "admin-staff-invite");
  await confirm(page, "Send the invitation");
  await page
    .getByRole("button", { name: /^Set the limit/ })
    .first()
    .click();
  await page.getByLabel("Credits in 24 hours").fill("500");
  await confirm(page, "Save the limit");
  await expect(row(page, DESK)).toContainText("Invited");
  await checkPage(page, "admin-staff");

  const desk = await browser.newPage();
  const invitation = await farebox.mail.next(DESK, /^You are invited to the console/);
  await signIn(desk, farebox, DESK, new URL(invitation.link).pathname);
  await expect(desk.getByRole("navigation", { name: "Main" }).getByRole("link")).toHaveText(["Accounts"]);
  await follow(desk, "Example Surveys");
  await checkPage(desk, "support-account");
  const { credits_remaining: before } = await customer.usage();
  await press(desk, "Grant credits");
  await expect(desk.getByRole("dialog")).toContainText("you have 500 ");
  await desk.getByRole("textbox", { name: "Credits" }).fill("501");
  await desk.getByLabel("Reason").fill("For the outage");
  await press(desk, "Grant");
  await expect(desk.getByRole("dialog").getByRole("alert")).toContainText("have 500 left");
  await desk.getByRole("textbox", { name: "Credits" }).fill("400");
  await confirm(desk, "Grant");

  // The form is still open in the other browser when the role changes.
  await press(desk, "Grant credits");
  await expect(desk.getByRole("dialog")).toContainText("you have 100 ");
  await desk.getByRole("textbox", { name: "Credits" }).fill("1");
  await desk.getByLabel("Reason").fill("Too late");
  await press(page, `Change role: ${DESK}`);
  await page.getByRole("radio", { name: "Viewer" }).check();
  await confirm(page, "Save the role");
  await press(desk, "Grant");
  await expect(desk.getByRole("dialog").getByRole("alert")).toContainText("Your role may not grant credits");
  expect((await customer.usage()).credits_remaining).toBe(before + 400);

  await press(page, `Remove ${DESK}`);
  await confirm(page, "Remove them");
  expect((await desk.reload())?.status()).toBe(404);
  await desk.close();
});

test("an admin reads a customer's mail, sends a test, and turns it off", async ({ page }) => {
  await signIn(page, farebox, ADMIN_EMAIL, "/admin/mail");
  await follow(page, "Top-up failed");
  await expect(page.frameLocator("iframe").getByRole("heading")).toContainText("a top-up of 1,000 for $20.00 failed");
  await press(page, "Turn off");
  await expect(page.getByRole("link", { name: "Top-up failed Off" })).toBeVisible();
  await press(page, "Send me a test");
  await farebox.mail.next(ADMIN_EMAIL, /^\[Test\] .* failed$/);
  await checkPage(page, "admin-mail");
  await follow(page, "Sign-in link");
  await expect(page.getByText("It cannot be turned off")).toBeVisible();
  await expect(page.getByRole("button", { name: "Turn off" })).toBeHidden();
});
