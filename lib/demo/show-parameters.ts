import { SAMPLE_USERS } from "@/lib/access";
import { editPlanSource, editSource } from "@/lib/admin/catalog/edit-source";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import type { Runtime } from "@/lib/runtime";
import type { Sample } from "./samples/sample";

/** A preset keeps none of its callers' parameters, so a new demo adds `show` to it, and the sample's trial if it has one. */
export async function showParameters(runtime: Runtime, { shown, trial, plans }: Sample): Promise<void> {
  const { catalogs, prisma } = runtime;
  if (catalogs.current.version > 1 || (await prisma.account.count()) > 0) return;
  const source = Object.entries(shown).reduce(
    (text, [id, value]) => editSource(text, ["operations", id], [{ path: ["show"], value }], "alone"),
    trial ? editPlanSource(catalogs.current.source, plans.large, { trial }) : catalogs.current.source,
  );
  await catalogs.check(source);
  const publication = {
    source,
    by: SAMPLE_USERS.admin,
    note: `Show on receipts what each call asked for${trial ? ", and offer a trial" : ""}`,
  };
  await prisma.$transaction((tx) => publishCatalog(runtime, tx, publication));
  await catalogs.fresh();
}
