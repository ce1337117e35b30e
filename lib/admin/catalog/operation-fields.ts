// The fields of the form that edits an operation. To put a new field of the catalog in the form, add a line here.
// The browser loads this file too, so it imports nothing.

/**
 * How typed text becomes a value. A `number` may be a formula too. `words` are split at commas, `paths` too if there
 * are several, and `lines` at line ends. `yaml` is any value, with brackets if it has parts, and a `map` is YAML whose
 * braces may be left out.
 */
export type FieldKind = "text" | "number" | "words" | "paths" | "lines" | "yaml" | "map";

export interface FieldSpec {
  /** The field's dotted place in the operation, or in one row of a list. */
  path: string;
  label: string;
  kind: FieldKind;
  hint?: string;
  placeholder?: string;
  /** Makes it a choice, by value and label. The catalog's pools are filled in for `pools`. */
  options?: Readonly<Record<string, string>> | "pools";
  /** For a value whose key is itself a choice, as `count` is in an output. The form has that choice under `KEY_FIELD`. */
  keys?: { label: string; options: Readonly<Record<string, string>> };
  /** Few need it, so it is folded away while it is empty. */
  rare?: true;
  wide?: true;
}

export interface ListSpec {
  path: "inputs" | "outputs" | "examples";
  title: string;
  noun: string;
  description: string;
  /** Whether the rows are a map by name. Otherwise they are a sequence. */
  named: boolean;
  fields: readonly FieldSpec[];
}

export type Texts = Readonly<Record<string, string>>;

export interface FormRow {
  /** The row's name or position in the catalog, or null for a new row. */
  was: string | null;
  name: string;
  texts: Texts;
}

/** An operation as it is typed. */
export interface OperationForm {
  id: string;
  texts: Texts;
  rows: Readonly<Record<string, readonly FormRow[]>>;
}

export const KEY_FIELD = "kind";

export const ABOUT: readonly FieldSpec[] = [
  { path: "name", label: "Name", kind: "text", hint: "As customers see it." },
  {
    path: "routes",
    label: "Routes",
    kind: "lines",
    wide: true,
    placeholder: "GET /v1/search",
    hint: "One on each line, such as GET /v1/items/{id}. With none, only your own backend can charge it.",
  },
  {
    path: "description",
    label: "Description",
    kind: "text",
    wide: true,
    hint: "What a call returns, for the pricing page.",
  },
];

export const PRICE: readonly FieldSpec[] = [
  { path: "price.base", label: "Base price", kind: "number", placeholder: "0", hint: "Credits for every call." },
  {
    path: "price.variable",
    label: "Added to it",
    kind: "number",
    placeholder: "0",
    hint: "A formula over inputs and outputs, such as 2 * rows or ceilDiv(rows, 10).",
  },
  {
    path: "price.rates",
    label: "Rate card",
    kind: "map",
    wide: true,
    rare: true,
    hint: "Such as by: model, per: 1000, values: { small: { tokens: 0.15 }, large: { tokens: 2.5 } }",
  },
  { path: "pool", label: "Paid from", kind: "text", options: "pools", rare: true },
  { path: "price.at_most", label: "Highest price", kind: "number", placeholder: "No ceiling", rare: true },
  {
    path: "price.multiplier",
    label: "Multiplier",
    kind: "yaml",
    wide: true,
    rare: true,
    hint: "A number, or a table such as { by: depth, values: { basic: 1, deep: 2.5 } }.",
  },
  {
    path: "explain",
    label: "Wording of the receipt",
    kind: "text",
    wide: true,
    rare: true,
    hint: "Such as: Search: {base} base + {variable} for {rows|row|rows}",
  },
  {
    path: "price_text",
    label: "The price in your own words",
    kind: "text",
    wide: true,
    rare: true,
    hint: "For the pricing page. It does not change when the price does.",
  },
];

export const RULES: readonly FieldSpec[] = [
  {
    path: "show",
    label: "Parameters kept on receipts",
    kind: "words",
    placeholder: "None",
    hint: "Such as q, page",
    wide: true,
  },
  { path: "plans", label: "Only on these plans", kind: "words", placeholder: "All", hint: "Their ids, with commas." },
  { path: "charge_on", label: "Statuses that are charged", kind: "words", placeholder: "2xx" },
  {
    path: "each",
    label: "List of a batch",
    kind: "text",
    hint: "Each item of this list in the body is priced alone.",
    rare: true,
  },
  {
    path: "when_missing",
    label: "An answer that lacks an output",
    kind: "text",
    rare: true,
    options: { "": "Is refused, at no charge", zero: "Counts it as 0", hold: "Costs its whole hold" },
  },
  {
    path: "duplicate_window_seconds",
    label: "Seconds for which a repeat is free",
    kind: "number",
    placeholder: "As the catalog says",
    rare: true,
  },
  {
    path: "when",
    label: "Only for requests with",
    kind: "map",
    wide: true,
    rare: true,
    hint: "Lets operations share a route. Such as method: [eth_call, eth_getLogs]",
  },
  {
    path: "free_when",
    label: "Free for answers with",
    kind: "map",
    wide: true,
    rare: true,
    hint: "Such as status: not_found, or error: { present: true }",
  },
  { path: "hidden", label: "On the pricing page", kind: "yaml", options: { "": "Shown", true: "Hidden" }, rare: true },
  {
    path: "encoded_slashes",
    label: "%2F in a route's parameter",
    kind: "yaml",
    rare: true,
    options: { "": "Is refused", true: "Is allowed" },
  },
  {
    path: "upstream",
    label: "Another of your APIs",
    kind: "text",
    hint: "images goes to FAREBOX_UPSTREAM_URL_IMAGES.",
    rare: true,
  },
  {
    path: "on_hang_up",
    label: "A stream whose caller leaves",
    kind: "text",
    rare: true,
    options: { "": "Is read to its end", cancel: "Is stopped" },
  },
  {
    path: "ask_usage",
    label: "Ask a chat's stream for its usage",
    kind: "yaml",
    rare: true,
    options: { "": "On a chat/completions route", true: "Yes", false: "No" },
  },
  {
    path: "errors",
    label: "Shape of refusals",
    kind: "text",
    rare: true,
    options: { "": "The catalog's", openai: "OpenAI's", anthropic: "Anthropic's", "json-rpc": "JSON-RPC's" },
  },
  { path: "rate_limits", label: "Rate limits", kind: "map", hint: "Such as second: 5, minute: 100", rare: true },
];

export const OPERATION_FIELDS = [...ABOUT, ...PRICE, ...RULES];

const INPUTS: ListSpec = {
  path: "inputs",
  title: "Inputs",
  noun: "input",
  named: true,
  description: "Values from the request that the price or a plan's cap depends on.",
  fields: [
    { path: "label", label: "Name for customers", kind: "text", placeholder: "The same, in words" },
    {
      path: "type",
      label: "Type",
      kind: "text",
      options: {
        int: "Whole number",
        bool: "Yes or no",
        string: "Text",
        list: "List",
        count: "Number of items",
        present: "Given or not",
        characters: "Number of characters",
        bytes: "Size in bytes",
      },
    },
    { path: "default", label: "Default", kind: "yaml", placeholder: "Required" },
    { path: "from", label: "Parameter", kind: "paths", placeholder: "The same name", rare: true },
    {
      path: "in",
      label: "Read from",
      kind: "text",
      options: { "": "Wherever it is", query: "The query", body: "The body" },
      rare: true,
    },
    { path: "min", label: "Smallest", kind: "number", rare: true },
    { path: "max", label: "Largest", kind: "number", rare: true },
    { path: "one_of", label: "Allowed values", kind: "words", placeholder: "Any", rare: true },
    { path: "scale", label: "Multiplied by", kind: "number", hint: "Lets it be a fraction.", rare: true },
    { path: "where", label: "Count only items with", kind: "map", placeholder: "type: image", rare: true },
    {
      path: "nested",
      label: "Look for those items",
      kind: "yaml",
      options: { "": "In the list", true: "At any depth" },
      rare: true,
    },
    { path: "example", label: "Value in samples", kind: "yaml", rare: true },
    {
      path: "forward",
      label: "Send the default to your API",
      kind: "yaml",
      options: { "": "Yes", false: "No" },
      rare: true,
    },
  ],
};

const OUTPUTS: ListSpec = {
  path: "outputs",
  title: "Outputs",
  noun: "output",
  named: true,
  description: "Values from your API's answer that the price depends on.",
  fields: [
    { path: "label", label: "Name for customers", kind: "text", placeholder: "The same, in words" },
    {
      path: "source",
      label: "Found at",
      kind: "paths",
      placeholder: "data.items",
      keys: {
        label: "What it is",
        options: {
          count: "A list's length",
          value: "A number",
          present: "1 if it is there",
          header: "A header's number",
          sum: "A sum over a list",
          measure: "response_bytes, request_bytes or milliseconds",
        },
      },
    },
    { path: "at_most", label: "At most", kind: "number", hint: "A number or an input. It sizes the hold." },
    { path: "default", label: "If it is missing", kind: "number", rare: true },
    { path: "scale", label: "Multiplied by", kind: "number", hint: "Such as 100, for dollars in cents.", rare: true },
    { path: "of", label: "Number in each item of a sum", kind: "text", placeholder: "stats.bytes", rare: true },
    { path: "where", label: "Count only items with", kind: "map", placeholder: "status: valid", rare: true },
    { path: "minus", label: "Less these outputs", kind: "paths", rare: true },
    { path: "partial", label: "Estimate for a broken stream", kind: "number", rare: true },
  ],
};

const EXAMPLES: ListSpec = {
  path: "examples",
  title: "Examples",
  noun: "example",
  named: false,
  description: "Calls that the credits guide prices for your customers.",
  fields: [
    { path: "name", label: "Example's name", kind: "text" },
    {
      path: "credits",
      label: "Must cost",
      kind: "number",
      hint: "Optional. If it costs anything else, that is a mistake.",
    },
    { path: "inputs", label: "Its inputs", kind: "map", placeholder: "limit: 50" },
    { path: "outputs", label: "Its outputs", kind: "map", placeholder: "rows: 23" },
    { path: "plan", label: "On the plan", kind: "text", placeholder: "Any", rare: true },
  ],
};

export const LISTS: readonly ListSpec[] = [INPUTS, OUTPUTS, EXAMPLES];

/** The name of a row's field in the page's form. A row's own name is the field `""`. */
export function rowFieldName(list: ListSpec, index: number, path: string): string {
  return `${list.path}[${index}]${path && `.${path}`}`;
}

/** A new row starts with the first of each choice that cannot be left out. */
export function emptyRow({ fields }: ListSpec): FormRow {
  const chosen = fields.flatMap(({ path, options, keys }) => {
    const [first] = Object.keys(keys?.options ?? (typeof options === "object" ? options : {}));
    return first ? [[keys ? KEY_FIELD : path, first]] : [];
  });
  return { was: null, name: "", texts: Object.fromEntries(chosen) };
}
