import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import type axe from "axe-core";

const PHONE = { width: 375, height: 740 };
const DESKTOP = { width: 1280, height: 800 };

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

// A colour scheme moves nothing, so two views cover both layouts and both schemes. The page is left in the last.
const CHECKED_VIEWS = [
  ["dark", PHONE],
  ["light", DESKTOP],
] as const;
const OTHER_VIEWS = [
  ["light", PHONE],
  ["dark", DESKTOP],
] as const;

/**
 * Checks the page as it stands: nothing overflows on a phone in dark or a desktop in light, and axe finds no violation.
 * axe is slow, so half the pages get it in one view and half in the other. With FAREBOX_SCREENSHOTS set to a folder,
 * all four views are checked in full and left there under `name`.
 */
export async function checkPage(page: Page, name: string) {
  const folder = process.env.FAREBOX_SCREENSHOTS;
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  // The title is streamed in after a navigation, and axe asks for one.
  await expect(page).toHaveTitle(/./);
  for (const [colorScheme, size] of [...(folder ? OTHER_VIEWS : []), ...CHECKED_VIEWS]) {
    const view = `${name}-${colorScheme}-${size.width}`;
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize(size);
    // Charts follow a resize a moment later.
    await expect.poll(() => overflowing(page), { message: `overflow in ${view}` }).toEqual([]);
    if (folder) {
      await page.evaluate(() => window.scrollTo(0, 0));
      await page.screenshot({ path: join(folder, `${view}.png`), fullPage: true, caret: "initial" });
    }
    const isAxeTurn = size === (name.length % 2 === 0 ? PHONE : DESKTOP);
    if (folder || isAxeTurn) expect(await violations(page), `axe in ${view}`).toEqual([]);
  }
}

/** axe is large, so a document loads it once and keeps it for later checks. */
async function violations(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(`${AXE};undefined`);
  return page.evaluate(async () => {
    const { violations } = await (window as unknown as { axe: typeof axe }).axe.run({ resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
  });
}

/** The elements that widen the page or an open dialog; what scrolls inside its own box is fine. */
function overflowing(page: Page) {
  return page.evaluate(() => {
    const boxes = [document.documentElement, ...document.querySelectorAll("[role=dialog]")];
    if (boxes.every((box) => box.scrollWidth <= box.clientWidth)) return [];
    const edge = document.documentElement.clientWidth;
    const wide = [...document.querySelectorAll("body *")].filter((one) => one.getBoundingClientRect().right > edge);
    return ["the page is too wide", ...wide.slice(0, 5).map((one) => one.outerHTML.slice(0, 160))];
  });
}
