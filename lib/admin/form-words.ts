/** The catalog's checks speak to someone who is writing YAML. Each pair says the same to someone at a form's field. */
const REWORDINGS: readonly [RegExp, string][] = [
  [/^"\w+" is missing\. Add it, such as \w+: "?(.*?)"?\.$/, "Fill this in too, such as $1."],
  [/^Found .*?\. Write /, "Write "],
  [/ and no symbol, such as "(.*)"\.$/, ", such as $1."],
  [
    /^Write a decimal with a point and no sign or symbol, such as "(.*)"\.$/,
    "Write a number with a point, such as $1.",
  ],
  [/, or leave the pool out\.$/, ", or leave this empty."],
  [/A rolling-30d plan/, "A plan with a rolling cycle"],
  [/Remove this, or use cycle: monthly\./, "Leave this empty, or choose a monthly cycle."],
  [/^The pool ".*?" is unlimited on this plan/, "These credits are unlimited"],
  [/Remove this, or give the pool an allowance\./, "Leave this empty, or give them an allowance."],
  [/Add price, or remove yearly_price\./, "Give one, or leave this empty."],
  [/or raise plans\.\S+$/, "or raise the cap."],
  [/Add at_most, such as at_most: 100\./, "Fill in “At most”."],
  [/; for an input, from: gives the request's own name\./, "."],
  [/ write type: bool\./, " choose “Yes or no”."],
];

export function inFormWords(message: string): string {
  return REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}
