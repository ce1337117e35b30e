"use client";

import { KeyRound } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Link } from "@/components/ui/link";
import { Meter } from "@/components/ui/meter";
import { Page } from "@/components/ui/page";
import { EmptyState } from "@/components/ui/states";
import { type Column, Table } from "@/components/ui/table";
import type { FormState } from "@/lib/auth/form-state";
import { CreateKeyDialog, type KeyActions, KeyButtons, NewKeyDialog } from "./key-dialogs";
import type { KeyRow, OperationChoice } from "./key-row";

const NAME: Column<KeyRow> = {
  header: "Name",
  cell: ({ id, name, hint, rolled, operations }) => (
    <>
      <Link
        href={`/dashboard/requests?key=${id}`}
        title="See its requests"
        className="wrap-anywhere font-medium hover:underline"
      >
        {name}
      </Link>{" "}
      {rolled && <Badge tone="warn">Rolled</Badge>}
      <p className="font-mono font-normal text-muted text-xs">{hint}</p>
      {operations && (
        <p className="wrap-anywhere max-w-64 font-normal text-muted text-xs">Allowed: {operations.text}</p>
      )}
    </>
  ),
};
const CREATED: Column<KeyRow> = { header: "Created", className: "whitespace-nowrap", cell: (row) => row.created };

interface KeysViewProps {
  rows: readonly KeyRow[];
  /** Such as "this cycle". */
  period: string;
  actions: KeyActions;
  operations: readonly OperationChoice[];
  notice?: ReactNode;
  /** Ends the page. */
  activity?: ReactNode;
  children?: ReactNode;
}

export function KeysView({ rows, period, actions, operations, notice, activity, children }: KeysViewProps): ReactNode {
  // Kept here, since rolling a key can remove its row, and with it the dialog that asked.
  const [secret, setSecret] = useState<string | null>(null);
  const createButton = useRef<HTMLButtonElement>(null);
  const dialogs = {
    actions,
    operations,
    onNewKey: (state: FormState<{ key: string | null }>) => setSecret(state.data?.key ?? null),
  };
  const ended = rows.filter((row) => row.ended);
  return (
    <Page
      title="API keys"
      description="Give each app or environment a key of its own."
      actions={<CreateKeyDialog {...dialogs} createButton={createButton} />}
    >
      {secret && <NewKeyDialog secret={secret} createButton={createButton} onClose={() => setSecret(null)} />}
      {notice}
      <Card flush>
        <Table
          label="Active keys"
          rows={rows.filter((row) => !row.ended)}
          columns={[
            NAME,
            { header: `Used ${period}`, cell: (row) => <Usage row={row} /> },
            { header: "Last used", className: "whitespace-nowrap", cell: (row) => row.lastUsed },
            CREATED,
            { header: "Expires", cell: (row) => row.expires ?? <span className="text-muted">Never</span> },
            { header: "Actions", hideHeader: true, cell: (row) => <KeyButtons row={row} {...dialogs} /> },
          ]}
          empty={
            <EmptyState icon={KeyRound} title="No active keys">
              Create a key to make your first call.
            </EmptyState>
          }
        />
      </Card>
      {children}
      {ended.length > 0 && (
        <Card flush title="Past keys" description="These no longer work. Their calls stay in Requests.">
          <Table
            label="Past keys"
            rows={ended}
            columns={[
              NAME,
              CREATED,
              { header: "Status", cell: (row) => <Badge>{row.ended?.how}</Badge> },
              { header: "Ended", className: "whitespace-nowrap", cell: (row) => row.ended?.on },
            ]}
          />
        </Card>
      )}
      {activity}
    </Page>
  );
}

function Usage({ row }: { row: KeyRow }): ReactNode {
  return row.usage.map(({ pool, text, percent, shared }) => (
    <div key={pool} className="max-w-44 space-y-1">
      <p>{text}</p>
      {percent !== null && <Meter compact label={`Budget of ${row.name}`} percent={percent} valueText={text} />}
      {shared && <p className="text-muted text-xs">Shared by the old and new key</p>}
    </div>
  ));
}
