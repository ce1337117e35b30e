import { GitCompareArrows } from "lucide-react";
import type { ReactNode } from "react";
import { CatalogFrame, DraftMistakes } from "@/components/admin/catalog/catalog-frame";
import { Changes } from "@/components/admin/catalog/changes";
import { ButtonLink, Card, CheckField, ConfirmDialog, EmptyState, Notice, TextField } from "@/components/ui";
import { readBacktest } from "@/lib/admin/backtest/read-backtest";
import { checkDraft, readDraft } from "@/lib/admin/catalog/catalog-draft";
import { newlyEmptyPlans } from "@/lib/admin/catalog/publish-draft";
import { requireStaff } from "@/lib/auth";
import { listed } from "@/lib/catalog/words";
import { discardDraftAction, publishAction } from "../actions";

export const metadata = { title: "Review and publish" };

export default async function ReviewPage(): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_catalog");
  const draft = await readDraft(runtime);
  const { source, live, revision } = draft;
  const frame = { tab: "/review", draft, now: runtime.clock.now() } as const;
  if (!draft.changed) {
    return (
      <CatalogFrame {...frame} discardDraft={discardDraftAction}>
        <Card>
          <EmptyState
            icon={GitCompareArrows}
            title="Nothing to publish"
            action={<ButtonLink href="/admin/catalog">Change a plan</ButtonLink>}
          >
            Change a plan or the YAML, and the difference shows here.
          </EmptyState>
        </Card>
      </CatalogFrame>
    );
  }
  const { catalog, mistakes } = await checkDraft(runtime, source);
  const backtest = await readBacktest(runtime.prisma);
  const tested = backtest?.source === source && backtest.status === "done";
  const empty = listed(
    (catalog ? newlyEmptyPlans(live, catalog) : []).map(({ name }) => name),
    "and",
  );
  const hidden = { revision: `${revision}`, liveVersion: `${live.version}` };
  const fields = (
    <>
      <TextField name="note" label="Note" autoComplete="off" hint="Optional. It shows in the history." />
      {empty && <CheckField name="sellEmpty" label={`Sell ${empty} with no credits included`} />}
      {draft.behind && (
        <CheckField name="replaceNewer" label={`Undo what was published after version ${draft.baseVersion}`} />
      )}
    </>
  );
  const actions = live.next ? null : (
    <>
      <ButtonLink href="/admin/catalog/backtest">{tested ? "See the backtest" : "Backtest first"}</ButtonLink>
      <ConfirmDialog
        trigger="Schedule"
        title={`Schedule version ${live.version + 1}?`}
        description="It goes live by itself at this time. From now on the pricing page and the portal show what changes, and owners whose calls are affected get one mail. Nothing else can be published meanwhile."
        confirmLabel={`Schedule version ${live.version + 1}`}
        action={publishAction}
        hidden={hidden}
      >
        <div className="grid grid-cols-2 gap-4">
          <TextField required type="date" name="effective_at" label="Date" />
          <TextField
            required
            type="time"
            name="clock"
            label="Time"
            defaultValue="00:00"
            hint={`In ${user.timeZone}.`}
          />
        </div>
        {fields}
      </ConfirmDialog>
      <ConfirmDialog
        trigger="Publish"
        triggerProps={{ variant: "primary" }}
        title={`Publish version ${live.version + 1}?`}
        description="Operations' prices apply to every account from the next call. Changed plans apply to new accounts, and to others once you move them. You can roll back, but charges made meanwhile stay."
        confirmLabel={`Publish version ${live.version + 1}`}
        action={publishAction}
        hidden={hidden}
      >
        {fields}
      </ConfirmDialog>
    </>
  );
  return (
    <CatalogFrame {...frame} discardDraft={discardDraftAction}>
      <DraftMistakes mistakes={mistakes} />
      {mistakes.length === 0 && actions && (
        <Card
          title={empty ? `Do you mean to sell ${empty} with no credits?` : "Ready to publish"}
          description={tested ? "This draft has been backtested." : "This draft has not been backtested."}
          actions={actions}
        />
      )}
      {catalog?.warnings.map(({ line, message }) => (
        <Notice key={`${line} ${message}`} tone="warn">
          Line {line}: {message}
        </Notice>
      ))}
      <Changes before={live} after={{ source, catalog }} />
    </CatalogFrame>
  );
}
