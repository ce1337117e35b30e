import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { brandIcon } from "@/components/ui/brand-icon";
import { brandPalette } from "@/components/ui/brand-palette";
import { SupportScope } from "@/components/ui/support";
import { TranslationGuard } from "@/components/ui/translation-guard";
import { brandOf } from "@/lib/auth/brand";
import { pageNonce, ZONE_SCRIPT } from "@/lib/auth/browser-zone";
import { pageRuntime } from "@/lib/runtime";
import "@fontsource-variable/inter";
import "./globals.css";

// Every page depends on the settings, and carries a nonce of its own.
export const dynamic = "force-dynamic";

export async function generateMetadata(): Promise<Metadata> {
  await connection();
  const { settings } = pageRuntime();
  const { name, logoUrl } = brandOf(settings);
  return {
    title: { default: name, template: `%s · ${name}` },
    icons: { icon: logoUrl ?? (name === "Farebox" ? "/favicon.svg" : brandIcon(name, settings.brand.color)) },
  };
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  await connection();
  return (
    <html lang="en" style={brandPalette(pageRuntime().settings.brand.color)}>
      <body>
        <script nonce={await pageNonce()} suppressHydrationWarning>
          {ZONE_SCRIPT}
        </script>
        <TranslationGuard />
        <SupportScope url={pageRuntime().settings.links.support}>{children}</SupportScope>
      </body>
    </html>
  );
}
