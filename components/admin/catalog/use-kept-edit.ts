import { useEffect, useEffectEvent, useRef } from "react";

/**
 * Keeps an unsaved edit in the browser, and hands it to `restore` when the page is next opened. A sign-in link opens a
 * new tab, so the edit is in `localStorage`. `edit` is null while nothing is unsaved.
 */
export function useKeptEdit<Edit>(name: string, edit: Edit | null, restore: (edit: Edit) => void): void {
  const key = `farebox:edit:${name}`;
  const text = edit === null ? null : JSON.stringify(edit);
  const wrote = useRef(false);
  const found = useEffectEvent(restore);

  useEffect(() => {
    withStorage(() => {
      const kept = localStorage.getItem(key);
      if (kept) found(JSON.parse(kept));
    });
  }, [key]);

  useEffect(() => {
    // A tab that has edited nothing leaves another tab's edit alone.
    if (text === null && !wrote.current) return;
    wrote.current = text !== null;
    if (withStorage(() => (text === null ? localStorage.removeItem(key) : localStorage.setItem(key, text)))) return;
    const warn = (event: Event): void => event.preventDefault();
    window.addEventListener("beforeunload", warn);
    return () => window.removeEventListener("beforeunload", warn);
  }, [key, text]);
}

/** False where the browser's storage is full or turned off. */
function withStorage(work: () => void): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}
