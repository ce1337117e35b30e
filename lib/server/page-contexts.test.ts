import asyncHooks from "node:async_hooks";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { trackPageContexts, withPageContexts } from "./page-contexts";

const { AsyncLocalStorage } = asyncHooks;

beforeEach(() => {
  vi.useFakeTimers();
  trackPageContexts();
});
afterEach(() => void Object.assign(asyncHooks, { AsyncLocalStorage }));

test("a slow page keeps its context, however long ago the other pages ended", async () => {
  const storage = new asyncHooks.AsyncLocalStorage();
  let finish: (value?: unknown) => void;
  let seen: unknown;
  await withPageContexts(async () => undefined);
  const slow = withPageContexts(() =>
    storage.run("slow page", async () => {
      await new Promise((resolve) => (finish = resolve));
      seen = storage.getStore();
    }),
  );
  await withPageContexts(async () => undefined);
  vi.advanceTimersByTime(60_000);
  finish();
  await slow;
  expect(seen).toBe("slow page");
});

test("once pages are idle, their storages are switched off and no other is", async () => {
  const [pages, agents] = [new asyncHooks.AsyncLocalStorage(), new AsyncLocalStorage()];
  const [pagesOff, agentsOff] = [vi.spyOn(pages, "disable"), vi.spyOn(agents, "disable")];
  await withPageContexts(async () => undefined);
  expect(pagesOff).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1000);
  expect(pagesOff).toHaveBeenCalledOnce();
  expect(agentsOff).not.toHaveBeenCalled();
  expect(await pages.run("next page", () => Promise.resolve().then(() => pages.getStore()))).toBe("next page");
});
