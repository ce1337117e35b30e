import type { Field } from "../field";
import { MAX_SHOWN } from "../limits";
import { foldName } from "../request/fold-name";
import { shownSource } from "../request/read-shown";
import type { Catalog, Operation } from "../types";
import { quoted } from "../words";

/** Judges an operation's `show`, which `field` is the text of. */
export function checkShow({ apiKeyFrom }: Catalog, operation: Operation, field: Field): void {
  const { show } = operation;
  if (show.length > MAX_SHOWN)
    field.forbid(`A receipt can show ${MAX_SHOWN} parameters. Keep those that tell calls apart.`);
  const keyNames = apiKeyFrom.flatMap((place) =>
    "query" in place ? place.query : "path" in place ? place.path : "body" in place ? place.body : [],
  );
  for (const name of show) {
    if (name.steps.length === 0) field.forbid("$ is the whole body. Name a parameter in it, such as q or filter.city.");
    if (keyNames.some((key) => foldName(key) === foldName(shownSource(operation, name).text))) {
      field.forbid(`${quoted(name.text)} carries the caller's API key, which is never stored. Leave it out.`);
    }
  }
}
