import asyncHooks, { type AsyncLocalStorage } from "node:async_hooks";

// Next and React keep a page's request in AsyncLocalStorages. Before Node 24, a storage that has been used puts a hook on
// every promise of the process, which slows every charge. So they are switched off between pages. The
// next page's `run` switches each on again.

/** A render that was broken off may still be unwinding when its request has ended. */
const IDLE_MS = 1000;

const storages = new Set<AsyncLocalStorage<unknown>>();
let pagesUnderWay = 0;
let idleTimer: NodeJS.Timeout | undefined;

class PageStorage<Store> extends asyncHooks.AsyncLocalStorage<Store> {
  constructor() {
    super();
    storages.add(this);
  }
}

/** Must be called before Next is imported. A storage that was made earlier, such as a tracing agent's, is left alone. */
export function trackPageContexts(): void {
  Object.assign(asyncHooks, { AsyncLocalStorage: PageStorage });
}

/** Keeps the storages on until `work` has ended. */
export async function withPageContexts(work: () => Promise<unknown>): Promise<void> {
  pagesUnderWay += 1;
  clearTimeout(idleTimer);
  try {
    await work();
  } finally {
    pagesUnderWay -= 1;
    if (pagesUnderWay === 0) idleTimer = setTimeout(switchOff, IDLE_MS).unref();
  }
}

function switchOff(): void {
  for (const storage of storages) storage.disable();
}
