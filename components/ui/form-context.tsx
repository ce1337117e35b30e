"use client";

import { createContext } from "react";
import type { FormState } from "@/lib/auth/form-state";

export interface FormStatus {
  state: FormState;
  pending: boolean;
}

export const FormContext = createContext<FormStatus>({ state: { status: "idle" }, pending: false });

/** The account that a portal page shows, which its links and forms name. */
export const AccountContext = createContext<string | null>(null);
