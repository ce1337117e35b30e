// What the calculator and the server send each other. All of it is JSON, and the browser works out no amount.

/** A line of the calculator as it was typed. It lives in the URL, so an estimate can be shared. */
export interface TypedLine {
  operation: string;
  calls: string;
  /** Inputs and outputs by name. */
  values: Record<string, string>;
}

export interface OperationForm {
  id: string;
  /** "Calls", or what a batch's items are called, such as "Properties". */
  unit: string;
  fields: MixField[];
}

export interface MixField {
  name: string;
  label: string;
  /** The name that a caller sends the input under. An output has none. */
  parameter?: string;
  /** The value of "checks" is the ticked options with commas between them. */
  kind: "number" | "text" | "choice" | "checks";
  initial: string;
  placeholder?: string;
  options?: readonly string[];
}

/** What a line comes to, or what is wrong with it. */
export type LineResult = { total: string; each: string } | { field: string; error: string };

export interface MonthInWords {
  summary: string;
  plans: PlanInWords[];
}

export interface PlanInWords {
  id: string;
  name: string;
  fit: "fits" | "does-not-fit" | "negotiated";
  /** The month's cost, where the plan fits. */
  cost: string | null;
  /** The cost buys a pack that lasts longer than the month, so it is not paid every month. */
  outlastsMonth?: boolean;
  cheapest: boolean;
  /** Where to ask about a negotiated plan. */
  contact?: string;
  notes: string[];
}

export interface Estimate {
  /** The URL's `mix` that this answers. */
  query: string | null;
  lines: TypedLine[];
  /** The form of each line's operation. */
  forms: OperationForm[];
  results: LineResult[];
  /** Null while a line is wrong, since a total without it would be too low. */
  month: MonthInWords | null;
  /** The URL held a mix that could not be read. */
  mangled: boolean;
}
