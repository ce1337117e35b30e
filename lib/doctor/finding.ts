/** A "problem" stops Farebox from serving or loses money. A "warning" may be as the seller wants it. */
export interface Finding {
  outcome: "ok" | "warning" | "problem";
  /** What was found and, unless it is "ok", what to change. */
  message: string;
}

export const ok = (message: string): Finding => ({ outcome: "ok", message });
export const warning = (message: string): Finding => ({ outcome: "warning", message });
export const problem = (message: string): Finding => ({ outcome: "problem", message });
