// Carries what was typed in one form across a reload, for a page that was opened before Farebox was updated.

const STORAGE_KEY = "farebox.kept-form";

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

interface KeptForm {
  /** Tells the form from the page's others. */
  mark: string;
  dialog: string | null;
  controls: { name: string; value: string; checked: boolean }[];
}

function controlsOf(form: HTMLFormElement): Control[] {
  const controls = form.querySelectorAll<Control>("input, textarea, select");
  return [...controls].filter(({ name, type }) => name && !["hidden", "password", "file"].includes(type));
}

function markOf(form: HTMLFormElement, hidden: unknown): string {
  return JSON.stringify([location.pathname, hidden, controlsOf(form)[0]?.name]);
}

function readKept(): KeptForm | null {
  return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
}

/** `dialog` names the dialog that the form is in, which then opens again by itself. */
export function reloadKeeping(form: HTMLFormElement, hidden: unknown, dialog: string | null): void {
  const controls = controlsOf(form).map((control) => ({
    name: control.name,
    value: control.value,
    checked: "checked" in control && control.checked,
  }));
  const kept: KeptForm = { mark: markOf(form, hidden), dialog: dialog && location.pathname + dialog, controls };
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(kept));
  location.reload();
}

export function isKeptDialog(dialog: string): boolean {
  return readKept()?.dialog === location.pathname + dialog;
}

/** Fills the form in as a user would, one field at a time, so that React's state and any fields that it reveals follow. */
export async function restoreKept(form: HTMLFormElement, hidden: unknown): Promise<void> {
  const kept = readKept();
  if (kept?.mark !== markOf(form, hidden)) return;
  sessionStorage.removeItem(STORAGE_KEY);
  for (const { name, value, checked } of kept.controls) {
    await new Promise((resolve) => setTimeout(resolve));
    for (const control of controlsOf(form).filter((each) => each.name === name)) {
      if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
        if (control.value === value && control.checked !== checked) control.click();
      } else if (control.value !== value) {
        // React replaces the element's own setter, and ignores a change that is made through it.
        Reflect.set(Object.getPrototypeOf(control), "value", value, control);
        for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
      }
    }
  }
}
