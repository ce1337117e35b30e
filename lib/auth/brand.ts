import { readFile } from "node:fs/promises";
import { extname, isAbsolute } from "node:path";
import { notFound } from "next/navigation";
import type { Settings } from "@/lib/kit/settings";
import { pageRuntime } from "@/lib/runtime";

/** The seller's name and logo as a browser needs them. A logo that is a file is served at /logo. */
export function brandOf({ brand }: Settings): { name: string; logoUrl: string | null } {
  return { name: brand.name, logoUrl: brand.logo && isAbsolute(brand.logo) ? "/logo" : brand.logo };
}

const TYPES: Record<string, string> = { ".svg": "image/svg+xml", ".png": "image/png", ".webp": "image/webp" };

/** The file that FAREBOX_BRAND_LOGO names. */
export async function serveLogo(): Promise<Response> {
  const { logo } = pageRuntime().settings.brand;
  if (!logo || !isAbsolute(logo)) notFound();
  const type = TYPES[extname(logo).toLowerCase()] ?? "image/jpeg";
  return new Response(await readFile(logo), { headers: { "Content-Type": type, "Cache-Control": "max-age=3600" } });
}
