import type { ReactNode } from "react";
import { OperationPage } from "@/components/admin/catalog/operation-page";
import { requireStaff } from "@/lib/auth";
import { previewOperationAction, saveOperationAction } from "../operation-actions";

export const metadata = { title: "New operation" };

export default async function NewOperationPage(): Promise<ReactNode> {
  return (
    <OperationPage
      admin={await requireStaff("manage_catalog")}
      saveOperation={saveOperationAction}
      previewOperation={previewOperationAction}
    />
  );
}
