import type { ReactNode } from "react";
import { Notice } from "@/components/ui";
import type { UserContext } from "@/lib/auth";
import { findCatalogFileGap } from "@/lib/installation/catalog-file";
import { canDeliverMail } from "@/lib/kit/mail";

/** Settings that do not have the effect that their author would expect. */
export async function SettingsNotices({ runtime }: UserContext): Promise<ReactNode> {
  const gap = await findCatalogFileGap(runtime, runtime.prisma);
  return (
    <>
      {gap && <Notice tone="warn">{gap.message}</Notice>}
      {!canDeliverMail(runtime.settings) && (
        <Notice tone="warn">
          Mail is not set up, so nobody gets a sign-in link, an invitation or an alert. Set SMTP_URL and restart. Mail
          that is waiting is listed under Failed jobs.
        </Notice>
      )}
    </>
  );
}
