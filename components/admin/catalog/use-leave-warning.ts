import { useEffect } from "react";

/** Asks before a reload, a closed tab or a link throws away what was typed. */
export function useLeaveWarning(unsaved: boolean): void {
  useEffect(() => {
    if (!unsaved) return;
    const left = new AbortController();
    const options = { signal: left.signal, capture: true };
    const onClick = (event: MouseEvent): void => {
      const isLink = event.target instanceof Element && event.target.closest("a[href]");
      if (!isLink || event.ctrlKey || event.metaKey || window.confirm("Leave without saving the draft?")) return;
      event.preventDefault();
      event.stopPropagation();
    };
    window.addEventListener("beforeunload", (event) => event.preventDefault(), options);
    document.addEventListener("click", onClick, options);
    return () => left.abort();
  }, [unsaved]);
}
