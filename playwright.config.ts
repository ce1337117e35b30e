import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/find-programs.js";

export default defineConfig({
  // The package's tests are the longest and cannot be split, so they start first.
  projects: ["package", "journeys"].map((name) => ({ name, testDir: `e2e/${name}`, testMatch: "*.spec.ts" })),
  globalSetup: "./e2e/journeys/support/global-setup.ts",
  // Each file has a server and a database of its own.
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  timeout: 180_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1280, height: 800 },
    locale: "en-US",
    timezoneId: "UTC",
    actionTimeout: 20_000,
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findChromium(),
      args: [
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      ],
    },
  },
});
