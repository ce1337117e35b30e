import { exportRequests } from "@/components/portal/usage/export-routes";
import { portalViewer } from "@/components/portal/usage/viewer";
import { requireMember } from "@/lib/auth";

export async function GET(request: Request): Promise<Response> {
  return exportRequests(portalViewer(await requireMember()), request);
}
