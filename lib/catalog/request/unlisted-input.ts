import type { DottedPath, Input, InputType, InputValue } from "../types";

/** An input that no catalog declares, for a value that Farebox must read or forward by the same rules. */
export function unlistedInput(from: DottedPath, type: InputType, fallback: InputValue): Input {
  return {
    name: from.text,
    label: from.text,
    type,
    from,
    alsoFrom: [],
    in: null,
    default: fallback,
    forward: false,
    where: null,
    nested: false,
    scale: null,
    min: 0,
    max: Number.MAX_SAFE_INTEGER,
    oneOf: null,
    example: null,
    use: { content: false, separators: [], keywords: [] },
  };
}
