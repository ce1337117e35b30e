import { z } from "zod";
import { operationName } from "@/lib/catalog/by-id";
import type { Catalog } from "@/lib/catalog/types";
import { listed } from "@/lib/catalog/words";
import { invalidRequest } from "@/lib/kit/errors";
import { KEY_ACCESS, type OperationChoice } from "./key-row";

/** What `OperationsField` sends. */
export const OPERATIONS_FIELDS = z.object({
  access: z.enum(KEY_ACCESS).optional(),
  operations: z.union([z.string().transform((id) => [id]), z.array(z.string())]).optional(),
});

export function chosenOperations({
  access,
  operations,
}: z.output<typeof OPERATIONS_FIELDS>): string[] | null | undefined {
  if (access !== "some") return access && (access === "all" ? null : []);
  if (!operations) throw invalidRequest("access", "Choose at least one operation below.");
  return operations;
}

export function operationChoices({ operations }: Catalog): OperationChoice[] {
  return [...operations.values()].map(({ id, name }) => ({ id, name }));
}

/** Such as "only Search and Lookup". */
export function describeOperations(catalog: Catalog, ids: readonly string[] | null): string {
  if (ids === null) return "every operation";
  const names = ids.map((id) => operationName(catalog, id));
  return names.length === 0 ? "only reading usage" : `only ${listed(names, "and")}`;
}
