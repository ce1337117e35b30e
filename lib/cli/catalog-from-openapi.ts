import { draftCatalog, readOpenApi } from "@/lib/catalog/format/from-openapi";
import { isFareboxError } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import { Failure } from "./failure";
import { readFile } from "./files";

/** Only the catalog goes to standard output, so that it can be sent to a file. */
export async function printDraft(file: string): Promise<void> {
  const draft = await readOpenApi(readFile(file)).catch((error: unknown) => {
    throw isFareboxError(error) ? new Failure(`${file}: ${error.message}`) : error;
  });
  process.stdout.write(draftCatalog(draft));
  console.error([...draft.notes, `Drafted ${formatCount(draft.operations.length, "operation")}.`].join("\n"));
}
