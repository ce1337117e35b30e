"use server";

import { z } from "zod";
import { TERM_TEXT, typedTerms } from "@/components/admin/typed-terms";
import { removePack, savePack, saveSignupCredits } from "@/lib/admin/catalog/save-packs";
import { staffAction } from "@/lib/auth";

export const savePackAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string().trim(), seen: z.string().optional(), pool: z.string() }).catchall(TERM_TEXT),
  ({ id, seen, pool, ...typed }, { runtime, actor }) =>
    savePack(runtime, actor, { id, seen, fields: { ...typedTerms(typed, runtime.catalogs.current.currency), pool } }),
);

export const removePackAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string(), seen: z.string() }),
  ({ id, seen }, { runtime, actor }) => removePack(runtime, actor, id, seen),
);

export const saveSignupCreditsAction = staffAction(
  "manage_catalog",
  z.object({ seen: z.string() }).catchall(TERM_TEXT),
  ({ seen, ...typed }, { runtime, actor }) =>
    saveSignupCredits(runtime, actor, typedTerms(typed, runtime.catalogs.current.currency), seen),
);
