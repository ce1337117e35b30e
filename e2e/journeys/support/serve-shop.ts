import { expect, type Page } from "@playwright/test";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { SHOP_CATALOG } from "../../support/shop-catalog";
import { serveFarebox } from "./serve-farebox";
import { test } from "./test";

export const BILLING = "/dashboard/billing";

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

export const card = (page: Page, name: string) =>
  page.locator("main section").filter({ has: page.getByRole("heading", { name, exact: true }) });

/** On one of the stand-in's pages. */
export async function payWith(page: Page, label: string, button = "Pay") {
  await expect(page.getByText("Simulated payments.")).toBeVisible();
  await page.getByLabel(label).check();
  await press(page, button);
}

/** Farebox beside the Stripe stand-in, which sends every event twice, late and out of order. */
export function serveShop(catalog = SHOP_CATALOG) {
  let stripe: StandIn;
  const farebox = serveFarebox(async () => {
    stripe = await startStandIn({ delivery: "unruly" });
    return { catalog, env: stripe.env };
  });
  test.beforeAll(() => stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`));
  test.afterAll(() => stripe.close());
  const customerOf = async (accountId: string): Promise<string> =>
    (await farebox.seller("GET", `/accounts/${accountId}`)).json.stripe_customer;
  return {
    ...{ farebox, customerOf },
    stripe: () => stripe,
    async setClocks(now: string) {
      await farebox.setClock(now);
      stripe.setClock(now);
    },
    /** Gives a check that the stand-in has charged the account just `shown` more, such as "$8.24", since the last check. */
    watchCharges(accountId: string) {
      let total = 0;
      return async (shown: string) => {
        total += Math.round(Number(/\$([\d,.]*\d)/.exec(shown)?.[1].replaceAll(",", "")) * 100);
        await expect.poll(async () => stripe.netAmount(await customerOf(accountId))).toBe(total);
      };
    },
  };
}
