import type { ReactNode } from "react";
import { AllClear } from "@/components/admin/cells";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { DeliveryTable, isBeingSent } from "@/components/admin/webhooks/delivery-table";
import { AddEndpointDialog, EndpointsCard } from "@/components/admin/webhooks/endpoints";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { Card, Page, Tabs } from "@/components/ui";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { DELIVERY_STATUSES, KEPT_DAYS, listDeliveries, listEndpoints } from "@/lib/webhooks";
import {
  addEndpointAction,
  removeEndpointAction,
  resendAction,
  rollSecretAction,
  sendTestAction,
  updateEndpointAction,
} from "./actions";

export const metadata = { title: "Webhooks" };

const SHOWN = { "": "All", pending: "Waiting", delivered: "Delivered", failed: "Failed" };

export default async function WebhooksPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_system");
  const filters = new UrlFilters("/admin/webhooks", await searchParams);
  const status = filters.choice("status", DELIVERY_STATUSES);
  const found = await listDeliveries(runtime, { status, before: filters.numberCursor(), limit: PAGE_SIZE + 1 });
  const [deliveries, pagination] = filters.page(found, ({ position }) => position);
  const now = runtime.clock.now();
  const tabs = filters.tabs("status", Object.entries(SHOWN), status);
  return (
    <Page
      title="Webhooks"
      description="Tell your own systems what happens here. Signed as Standard Webhooks."
      actions={<AddEndpointDialog addEndpoint={addEndpointAction} />}
    >
      {filters.notice()}
      <AutoRefresh everyMs={deliveries.some((delivery) => isBeingSent(delivery, now)) ? 1500 : undefined} />
      <EndpointsCard
        endpoints={await listEndpoints(runtime)}
        removeEndpoint={removeEndpointAction}
        rollSecret={rollSecretAction}
        sendTest={sendTestAction}
        updateEndpoint={updateEndpointAction}
      />
      <Card
        flush
        title="Deliveries"
        description={`Tried for about three days, and kept for ${KEPT_DAYS}.`}
        actions={<Tabs label="Status" variant="segmented" tabs={tabs} />}
      >
        <DeliveryTable
          {...{ deliveries, now }}
          timeZone={user.timeZone}
          empty={<AllClear>No deliveries to show.</AllClear>}
          resend={resendAction}
        />
        {pagination}
      </Card>
    </Page>
  );
}
