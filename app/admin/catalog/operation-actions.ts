"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { type Addition, addFromOpenApi } from "@/lib/admin/catalog/add-from-openapi";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import {
  type OperationPreview,
  previewOperation,
  removeOperation,
  saveOperation,
} from "@/lib/admin/catalog/save-operation";
import { staffAction } from "@/lib/auth";

const MAX_ROWS = 200;
const text = z.string().max(100_000);
const texts = z.record(z.string(), text);
const row = z.object({ was: text.nullable(), name: text, texts });

/** The editor holds rows that come and go, so it sends its whole state as one field of JSON. */
const editorState = z.object({
  operation: z
    .string()
    .transform((json): unknown => JSON.parse(json))
    .pipe(
      z.object({
        form: z.object({ id: text, texts, rows: z.record(z.string(), z.array(row).max(MAX_ROWS)) }),
        seen: text.optional(),
        together: z.boolean().optional(),
        sample: z.object({ request: text.optional(), body: text.optional(), outputs: texts }),
      }),
    ),
});

export const previewOperationAction = staffAction(
  "manage_catalog",
  editorState,
  async ({ operation: { sample, ...order } }, { runtime }): Promise<{ data: OperationPreview }> => {
    const typed = Object.entries(sample.outputs).filter(([, count]) => count.trim() !== "");
    const outputs = Object.fromEntries(typed.map(([name, count]) => [name, Number(count)]));
    return { data: previewOperation((await readDraft(runtime)).source, order, { ...sample, outputs }) };
  },
);

export const saveOperationAction = staffAction("manage_catalog", editorState, ({ operation }, { runtime, actor }) =>
  saveOperation(runtime, actor, operation),
);

export const removeOperationAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string(), seen: z.string() }),
  async ({ id, seen }, { runtime, actor }) => {
    await removeOperation(runtime, actor, id, seen);
    redirect("/admin/catalog");
  },
);

export const addFromOpenApiAction = staffAction(
  "manage_catalog",
  z.object({ file: z.file("Choose a file.") }),
  async ({ file }, { runtime, actor }): Promise<{ data: Addition }> => ({
    data: await addFromOpenApi(runtime, actor, new Uint8Array(await file.arrayBuffer())),
  }),
);
