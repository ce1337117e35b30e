import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Code, ConfirmDialog, Page } from "@/components/ui";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { type OperationPreview, openOperation, previewOperation } from "@/lib/admin/catalog/save-operation";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { DraftMistakes } from "./catalog-frame";
import { OperationEditor } from "./operation-editor";

interface Props extends Actions<"saveOperation">, Actions<"previewOperation", OperationPreview> {
  admin: UserContext;
  /** Left out for a new operation. */
  editing?: { id: string } & Actions<"removeOperation">;
}

const BACK = { href: "/admin/catalog", label: "Plans and prices" };

export async function OperationPage({ admin: { runtime, user }, editing, ...actions }: Props): Promise<ReactNode> {
  const { source } = await readDraft(runtime);
  const { catalog, mistakes } = await runtime.catalogs.check(source);
  if (!catalog) {
    return (
      <Page title={editing ? "Edit operation" : "New operation"} back={BACK}>
        <DraftMistakes mistakes={mistakes} />
      </Page>
    );
  }
  const opened = openOperation(source, editing?.id) ?? notFound();
  const name = catalog.operations.get(opened.form.id)?.name ?? "New operation";
  const pools = [...catalog.pools.values()].map(({ id, name }) => [id === catalog.defaultPool.id ? "" : id, name]);
  const remove = editing && (
    <ConfirmDialog
      danger
      trigger="Remove operation"
      title={`Remove ${name} from the draft?`}
      description="Once you publish, calls to its routes are refused as unknown. Its receipts stay."
      confirmLabel="Remove"
      action={editing.removeOperation}
      hidden={{ id: editing.id, seen: opened.seen ?? "" }}
    />
  );
  return (
    <Page title={name} description={editing && <Code>{editing.id}</Code>} back={BACK} actions={remove}>
      <OperationEditor
        opened={opened}
        preview={previewOperation(source, opened, {})}
        pools={Object.fromEntries(pools)}
        userId={user.id}
        {...actions}
      />
    </Page>
  );
}
