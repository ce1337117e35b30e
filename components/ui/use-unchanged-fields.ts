import { type RefObject, useEffect, useRef } from "react";
import { UNCHANGED_FIELD } from "@/lib/auth/form-state";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

interface UnchangedFields {
  /** Adds to what a form sends the name of each field that is as it was first shown, or last saved. */
  mark(values: FormData): void;
  saved(): void;
}

export function useUnchangedFields(form: RefObject<HTMLFormElement | null>): UnchangedFields {
  const starts = useRef(new WeakMap<Control, string>());
  const controls = (): Control[] => [
    ...(form.current?.querySelectorAll<Control>("input[name]:not([type=hidden]), select[name], textarea[name]") ?? []),
  ];
  useEffect(() => {
    for (const control of controls()) if (!starts.current.has(control)) starts.current.set(control, startOf(control));
  });
  return {
    mark(values) {
      const changed = controls().filter((control) => starts.current.get(control) !== stateOf(control));
      const names = new Set(controls().map(({ name }) => name));
      for (const { name } of changed) names.delete(name);
      for (const name of names) values.append(UNCHANGED_FIELD, name);
    },
    saved() {
      for (const control of controls()) starts.current.set(control, stateOf(control));
    },
  };
}

function isCheck(control: Control): control is HTMLInputElement & { type: "checkbox" | "radio" } {
  return control.type === "checkbox" || control.type === "radio";
}

function stateOf(control: Control): string {
  return isCheck(control) ? String(control.checked) : control.value;
}

/** What the server drew, since the user may have typed before the page's script had loaded. */
function startOf(control: Control): string {
  if (control instanceof HTMLSelectElement) {
    return ([...control.options].find(({ defaultSelected }) => defaultSelected) ?? control).value;
  }
  return isCheck(control) ? String(control.defaultChecked) : control.defaultValue;
}
