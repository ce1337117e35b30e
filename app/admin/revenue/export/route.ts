import { csvResponse } from "@/components/portal/usage/export-routes";
import { requireStaff } from "@/lib/auth";
import { isFareboxError } from "@/lib/kit/errors";
import { findMonth, findOpenMonth, monthsAfter, revenueCsv } from "@/lib/revenue";

export async function GET(request: Request): Promise<Response> {
  const { runtime } = await requireStaff("see_reports");
  const name = new URL(request.url).searchParams.get("month") ?? monthsAfter((await findOpenMonth(runtime)).name, -1);
  try {
    const month = await findMonth(runtime, name);
    return csvResponse(`revenue-${name}${month.isClosed ? "" : "-so-far"}`, revenueCsv(runtime, month));
  } catch (error) {
    if (isFareboxError(error, "invalid_request")) return new Response(`${error.message}\n`, { status: 400 });
    throw error;
  }
}
