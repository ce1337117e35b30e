import { Plus, Webhook } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton, Badge, Card, CheckField, ConfirmDialog, EmptyState, Table, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { type Endpoint, WEBHOOK_EVENTS } from "@/lib/webhooks";
import { Note } from "../cells";
import { SecretDialog } from "../secret-dialog";

export function AddEndpointDialog({ addEndpoint }: Actions<"addEndpoint", { secret: string }>): ReactNode {
  return (
    <SecretDialog
      trigger={
        <>
          <Plus aria-hidden /> Add an endpoint
        </>
      }
      triggerProps={{ variant: "primary" }}
      title="Add an endpoint"
      description="Each event is posted there as JSON, signed with a secret of the endpoint's own."
      confirmLabel="Add the endpoint"
      secretName="the signing secret"
      action={addEndpoint}
    >
      <EndpointFields />
    </SecretDialog>
  );
}

function EndpointFields({ endpoint }: { endpoint?: Endpoint }): ReactNode {
  return (
    <>
      <TextField
        required
        name="url"
        label="Address"
        autoComplete="off"
        placeholder="https://api.example.com/farebox"
        defaultValue={endpoint?.url}
      />
      <fieldset className="space-y-2">
        <legend className="mb-2 font-medium text-[13px]">Events</legend>
        {Object.entries(WEBHOOK_EVENTS).map(([type, meaning]) => (
          <CheckField
            key={type}
            name="events"
            value={type}
            label={type}
            hint={meaning}
            defaultChecked={endpoint?.events.includes(type) ?? true}
          />
        ))}
      </fieldset>
      {endpoint && (
        <CheckField
          name="enabled"
          label="Switched on"
          hint="While it is off, events are not kept for it."
          defaultChecked={endpoint.enabled}
          className="border-t pt-4"
        />
      )}
    </>
  );
}

type EndpointActions = Actions<"removeEndpoint" | "sendTest" | "updateEndpoint"> &
  Actions<"rollSecret", { secret: string }>;

export function EndpointsCard({
  endpoints,
  ...actions
}: { endpoints: readonly Endpoint[] } & EndpointActions): ReactNode {
  const all = Object.keys(WEBHOOK_EVENTS).length;
  return (
    <Card flush title="Endpoints">
      <Table
        label="All endpoints"
        rows={endpoints}
        empty={
          <EmptyState icon={Webhook} title="No endpoints yet">
            Add one to hear of payments, subscriptions, alerts, keys and accounts.
          </EmptyState>
        }
        columns={[
          {
            header: "Address",
            cell: ({ url, events }) => (
              <>
                <span className="wrap-anywhere font-medium">{url}</span>
                <Note>{events.length === all ? "All events" : events.join(", ")}</Note>
              </>
            ),
          },
          { header: "Status", cell: (endpoint) => <EndpointStatus {...endpoint} /> },
        ]}
        actions={(endpoint) => <EndpointButtons endpoint={endpoint} {...actions} />}
      />
    </Card>
  );
}

function EndpointStatus({ enabled, reportedAt }: Endpoint): ReactNode {
  if (!enabled) return <Badge>Off</Badge>;
  return reportedAt ? <Badge tone="danger">Failing</Badge> : <Badge tone="ok">On</Badge>;
}

function EndpointButtons({ endpoint, ...actions }: { endpoint: Endpoint } & EndpointActions): ReactNode {
  const { id, url } = endpoint;
  const button = (label: string) =>
    ({ trigger: label, triggerProps: { size: "sm", "aria-label": `${label}: ${url}` }, hidden: { id } }) as const;
  return (
    <div className="flex flex-wrap justify-end gap-1.5">
      <ActionButton
        size="sm"
        action={actions.sendTest}
        hidden={{ id }}
        disabled={!endpoint.enabled}
        aria-label={`Send a test: ${url}`}
      >
        Send a test
      </ActionButton>
      <ConfirmDialog
        {...button("Edit")}
        title="Edit the endpoint"
        description="Deliveries that are waiting go to the new address."
        confirmLabel="Save"
        action={actions.updateEndpoint}
      >
        <EndpointFields endpoint={endpoint} />
      </ConfirmDialog>
      <SecretDialog
        {...button("Roll secret")}
        title="Roll the signing secret?"
        description="For a day, each delivery is signed with both the old secret and the new one. Give your receiver the new one in that time."
        confirmLabel="Roll the secret"
        secretName="the signing secret"
        action={actions.rollSecret}
      />
      <ConfirmDialog
        danger
        {...button("Remove")}
        title="Remove the endpoint?"
        description="Its deliveries are removed too, sent or not. This cannot be undone."
        confirmLabel="Remove the endpoint"
        action={actions.removeEndpoint}
      />
    </div>
  );
}
