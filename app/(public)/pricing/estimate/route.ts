import type { NextRequest } from "next/server";
import { estimateMix } from "@/lib/catalog/describing/estimate-mix";
import { pageRuntime } from "@/lib/runtime";

/** Answers the calculator as its lines are typed. */
export async function GET(request: NextRequest): Promise<Response> {
  const catalog = await pageRuntime().catalogs.fresh();
  const estimate = estimateMix(catalog, request.nextUrl.searchParams.get("mix"));
  return Response.json(estimate, { headers: { "Cache-Control": "no-store" } });
}
