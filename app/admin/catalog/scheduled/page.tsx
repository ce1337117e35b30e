import { CalendarClock } from "lucide-react";
import type { ReactNode } from "react";
import { Changes } from "@/components/admin/catalog/changes";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import {
  Card,
  ConfirmDialog,
  Details,
  EmptyState,
  formatCount,
  formatDateTime,
  formatRelative,
  Page,
} from "@/components/ui";
import { readAnnouncement } from "@/lib/admin/notices/announce-prices";
import { requireStaff } from "@/lib/auth";
import { callOffCatalogAction } from "../actions";

export const metadata = { title: "Scheduled version" };

const BACK = { href: "/admin/catalog", label: "Plans and prices" };

export default async function ScheduledPage(): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const live = runtime.catalogs.current;
  const { next } = live;
  if (!next) {
    return (
      <Page title="Scheduled version" back={BACK}>
        <Card>
          <EmptyState icon={CalendarClock} title="No version is scheduled">
            Version {live.version} is live. To give a change a date, make a draft and press Schedule in its review.
          </EmptyState>
        </Card>
      </Page>
    );
  }
  const { scheduledBy, scheduledAt, note, told, underWay } = await readAnnouncement(runtime, next);
  const when = (time: Date | number): string => formatDateTime(time, user.timeZone);
  const callOff = (
    <ConfirmDialog
      danger
      trigger="Call off"
      title={`Call off version ${next.catalog.version}?`}
      description="Its notices leave the pricing page and the portal, and owners get no second mail. Its text becomes the draft again, unless another draft has been begun."
      confirmLabel="Call it off"
      action={callOffCatalogAction}
      hidden={{ id: next.id }}
    />
  );
  return (
    <Page title={`Version ${next.catalog.version} is scheduled`} back={BACK} actions={callOff}>
      {underWay && <AutoRefresh everyMs={2000} />}
      <Card>
        <Details
          items={[
            { label: "Goes live", value: `${when(next.at)}, ${formatRelative(next.at, runtime.clock.now())}` },
            { label: "Scheduled", value: `By ${scheduledBy} on ${when(scheduledAt)}` },
            note !== null && { label: "Note", value: note },
            { label: "Affects", value: `The calls of ${formatCount(told, "account")}${underWay ? " so far" : ""}` },
          ]}
        />
      </Card>
      <Changes before={live} after={{ source: next.catalog.source, catalog: next.catalog }} />
    </Page>
  );
}
