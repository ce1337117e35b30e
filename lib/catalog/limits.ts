/** The most that FAREBOX_MAX_CATALOG_BYTES can be. The setting applies where a catalog comes in, and not to stored ones. */
export const MAX_CATALOG_BYTES = 16 * 1024 * 1024;
/** For a catalog and for a JSON body. */
export const MAX_DEPTH = 64;
/** Objects and arrays in a JSON body. Parsed, `{}` takes 20 times its size, so bytes alone bound neither memory nor time. */
export const MAX_CONTAINERS = 500_000;
/** Items of `each`, and of a `list` input. */
export const MAX_ITEMS = 10_000;
/** A text or list that a batch's items share is priced once for each, so its characters count once for each. */
export const MAX_SHARED_CHARACTERS = 10_000_000;
export const MAX_STRING_INPUT_CHARACTERS = 1_000_000;
export const MAX_STORED_CHARACTERS = 256;
/** Express and PHP silently drop the parameters after this many, so they would not see what was priced. */
export const MAX_PARAMETERS = 1000;
export const MAX_FORMULA_CHARACTERS = 4000;
export const MAX_INPUTS = 32;
/** The names in an operation's `show`, and the characters that are kept of each one's value. */
export const MAX_SHOWN = 8;
export const MAX_SHOWN_CHARACTERS = 200;
/** A quote tries each priced output at 0 and at its bound, in every combination. */
export const MAX_PRICED_OUTPUTS = 6;
export const MAX_POOL_DECIMALS = 9;
export const MAX_LABEL_CHARACTERS = 60;
export const MAX_EXAMPLES = 20;
export const MAX_SCENARIOS = 50;
/** Lines of the calculator, and so of a scenario, which opens there. */
export const MAX_MIX_LINES = 20;

export const MAX_RATE_COLUMNS = 16;
/** Of one input or output. A middleware keeps an event for each path of an output. */
export const MAX_PATHS = 8;
/** In one match. Each is tried on every item of a list. */
export const MAX_CONDITIONS = 64;
