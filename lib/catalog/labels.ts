// Turns the label of an input or output, such as "Comparable properties", into the words of a sentence.
import type { Catalog, Operation } from "./types";

/** What the receipt of a free call has between its operation's name and the reason. */
export const NO_CHARGE = "no charge ";

/** "include_details" and "includeDetails" as "Include details". */
export function labelFromName(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
  return capitalized(words.replace(/[_-]+/g, " ").trim());
}

/** The label of an input or output by its name in formulas. */
export function labelOf({ inputs, outputs }: Operation, name: string): string {
  const named = inputs.find((input) => input.name === name) ?? outputs.find((output) => output.name === name);
  return named?.label ?? labelFromName(name);
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A label in the middle of a sentence. An abbreviation, as in "SEC filings", keeps its capitals. */
export function inSentence(label: string): string {
  return /^\p{Lu}(?![\p{Lu}\d])/u.test(label) ? label.charAt(0).toLowerCase() + label.slice(1) : label;
}

/** The noun that is counted comes before any "of", "returned" or bracket, as in "months of history". */
const PLURAL = /^(.*?[^siu\s]s)((?: (?:of|in|per|for|to|from|with|found|sent|\w+ed)\b| \().*)?$/;

/** What one of a label's things is called: "month of history". Null where the label is not a plural. */
export function singularOf(label: string): string | null {
  const [, head, tail = ""] = PLURAL.exec(inSentence(label)) ?? [];
  return head === undefined ? null : head.replace(/ies$/, "y").replace(/(?<=ss|x|[cs]h)es$|s$/, "") + tail;
}

/** "10 companies" where the label is a plural, and "size 10" where it is not. `amount` is a number's text. */
export function countedAs(label: string, amount: string): string {
  const one = singularOf(label);
  return one === null ? `${inSentence(label)} ${amount}` : `${amount} ${amount === "1" ? one : inSentence(label)}`;
}

const sharedLabels = new WeakMap<Catalog["operations"], Map<string, string>>();

/** A plan caps every input of one name. Where their labels differ, no label is true of them all. */
export function labelOfCap({ operations }: Catalog, name: string): string {
  let labels = sharedLabels.get(operations);
  if (!labels) {
    labels = new Map();
    for (const input of [...operations.values()].flatMap(({ inputs }) => inputs)) {
      const isShared = (labels.get(input.name) ?? input.label) === input.label;
      labels.set(input.name, isShared ? input.label : labelFromName(input.name));
    }
    sharedLabels.set(operations, labels);
  }
  return labels.get(name) ?? labelFromName(name);
}
