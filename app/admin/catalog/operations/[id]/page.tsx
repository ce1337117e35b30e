import type { ReactNode } from "react";
import { OperationPage } from "@/components/admin/catalog/operation-page";
import { requireStaff } from "@/lib/auth";
import { previewOperationAction, removeOperationAction, saveOperationAction } from "../../operation-actions";

export const metadata = { title: "Edit operation" };

export default async function EditOperationPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  return (
    <OperationPage
      admin={await requireStaff("manage_catalog")}
      editing={{ id: (await params).id, removeOperation: removeOperationAction }}
      saveOperation={saveOperationAction}
      previewOperation={previewOperationAction}
    />
  );
}
