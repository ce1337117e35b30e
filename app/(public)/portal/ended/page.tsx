import { Clock } from "lucide-react";
import type { ReactNode } from "react";
import { Panel } from "@/components/public/panel";
import { ButtonLink } from "@/components/ui";
import { PORTAL_LINK_MINUTES } from "@/lib/access";
import { findWayBack } from "@/lib/access/portal-sessions";
import { currentVisitor, type SearchParams, sessionCookie } from "@/lib/auth";

export const metadata = { title: "Open the portal again", robots: { index: false } };

/** For a portal link that no longer works, and for a portal session that is over. It says nothing of any account. */
export default async function PortalEndedPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await currentVisitor();
  const { brand, signInUrl } = runtime.settings;
  const isLink = (await searchParams).link !== undefined;
  const cookie = await sessionCookie();
  const back = (cookie && (await findWayBack(runtime, cookie))) || signInUrl;
  const why = isLink ? `It works once, for ${PORTAL_LINK_MINUTES} minutes. ` : "";
  return (
    <Panel
      icon={Clock}
      title={isLink ? "This link has expired or has been used" : "Your session has ended"}
      description={`${why}To go on, go back to ${brand.name} and open this page from there again.`}
    >
      {back && (
        <ButtonLink plain href={back} variant="primary" className="w-full">
          <span className="truncate">Back to {brand.name}</span>
        </ButtonLink>
      )}
    </Panel>
  );
}
