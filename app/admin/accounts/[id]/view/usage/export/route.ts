import { exportUsage } from "@/components/portal/usage/export-routes";
import { requireAdmin } from "@/lib/auth";
import { type AccountParams, accountPage } from "../../../../_components/account-page";

export async function GET(request: Request, context: AccountParams): Promise<Response> {
  return exportUsage((await accountPage(await requireAdmin(), context)).viewer, request);
}
