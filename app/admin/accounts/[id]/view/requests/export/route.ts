import { exportRequests } from "@/components/portal/usage/export-routes";
import { requireAdmin } from "@/lib/auth";
import { type AccountParams, accountPage } from "../../../../_components/account-page";

export async function GET(request: Request, context: AccountParams): Promise<Response> {
  return exportRequests((await accountPage(await requireAdmin(), context)).viewer, request);
}
