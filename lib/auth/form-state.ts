/** What a server action tells its form. */
export interface FormState<Data = unknown> {
  status: "idle" | "ok" | "error";
  message?: string;
  /** Messages by the name of the field that they are about. */
  fieldErrors?: Readonly<Record<string, string>>;
  data?: Data;
}

export type FormAction<Data = unknown> = (previous: FormState<Data>, form: FormData) => Promise<FormState<Data>>;

/** The props by which a page hands its server actions to a component. */
export type Actions<Name extends string, Data = undefined> = Record<Name, FormAction<Data>>;

/** The hidden field that names the account which a portal page was showing when its form was sent. */
export const ACCOUNT_FIELD = "_account";

/** The repeated field that names each field which the user left as the form first showed it. */
export const UNCHANGED_FIELD = "_unchanged";
