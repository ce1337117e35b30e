import type { ReactNode } from "react";
import { CatalogFrame } from "@/components/admin/catalog/catalog-frame";
import { YamlEditor } from "@/components/admin/catalog/yaml-editor";
import { checkDraft, readDraft } from "@/lib/admin/catalog/catalog-draft";
import { requireStaff } from "@/lib/auth";
import { checkSourceAction, discardDraftAction, saveSourceAction } from "../actions";

export const metadata = { title: "The catalog as YAML" };

export default async function YamlPage(): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const draft = await readDraft(runtime);
  const { source, revision, baseVersion } = draft;
  const { catalog, mistakes } = await checkDraft(runtime, source);
  return (
    <CatalogFrame tab="/yaml" draft={draft} now={runtime.clock.now()} discardDraft={discardDraftAction}>
      <YamlEditor
        stored={{ source, mistakes, warnings: catalog?.warnings ?? [] }}
        mark={{ revision, baseVersion }}
        userId={user.id}
        checkSource={checkSourceAction}
        saveSource={saveSourceAction}
      />
    </CatalogFrame>
  );
}
