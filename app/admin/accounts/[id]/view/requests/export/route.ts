import { type AccountParams, accountPage } from "@/components/admin/accounts/account-page";
import { exportRequests } from "@/components/portal/usage/export-routes";
import { requireStaff } from "@/lib/auth";

export async function GET(request: Request, context: AccountParams): Promise<Response> {
  return exportRequests((await accountPage(await requireStaff("see_accounts"), context)).viewer, request);
}
