import { expect, type Locator, type Page } from "@playwright/test";

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const row = (page: Page, text: string | RegExp) => page.getByRole("row").filter({ hasText: text });

/** The old page stays on screen until the new one has come, and the address changes with it. */
export async function open(link: Locator) {
  const href = await link.evaluate((anchor: HTMLAnchorElement) => anchor.href);
  await link.click();
  await expect(link.page()).toHaveURL(href);
}

export const follow = (page: Page, name: string) => open(page.getByRole("link", { name, exact: true }));

export async function confirm(page: Page, name: string) {
  await page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

/** A choice that goes into the address. One that is made before the page's script has loaded is made again. */
export async function choose(page: Page, label: string, value: string, parameter: string) {
  await expect(async () => {
    await page.getByRole("combobox", { name: label, exact: true }).selectOption(value);
    await expect(page).toHaveURL(new RegExp(`${parameter}=${value}`), { timeout: 5000 });
  }).toPass();
}
