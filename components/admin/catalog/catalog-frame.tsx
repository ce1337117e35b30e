import type { ReactNode } from "react";
import { Badge, ButtonLink, ConfirmDialog, formatRelative, Notice, Page, Tabs } from "@/components/ui";
import type { Draft } from "@/lib/admin/catalog/catalog-draft";
import type { Actions } from "@/lib/auth/form-state";
import type { Mistake } from "@/lib/catalog/types";

const TABS = {
  "": "Plans",
  "/yaml": "YAML",
  "/try": "Try a request",
  "/backtest": "Backtest",
  "/review": "Review and publish",
  "/history": "History",
};

interface Props {
  tab: keyof typeof TABS;
  draft: Draft;
  now: number;
  children: ReactNode;
}

/** The heading of every catalog page: whether there is a draft, and the tabs. */
export function CatalogFrame({ tab, draft, now, children, discardDraft }: Props & Actions<"discardDraft">): ReactNode {
  const { live, changed, savedBy, savedAt, revision, baseVersion } = draft;
  const description = changed ? (
    <>
      <Badge tone="warn">Draft</Badge> Saved by {savedBy} {savedAt && formatRelative(savedAt, now)}. Version{" "}
      {live.version} is still live.
    </>
  ) : (
    <>
      <Badge tone="ok">Live</Badge> Version {live.version}. Changes go into a draft until you publish them.
    </>
  );
  const actions = changed && (
    <>
      <ConfirmDialog
        danger
        trigger="Discard draft"
        title="Discard the draft?"
        description="Every unpublished change is lost, whoever made it. This cannot be undone."
        confirmLabel="Discard"
        action={discardDraft}
        hidden={{ revision: `${revision}`, baseVersion: `${baseVersion}` }}
      />
      {tab !== "/review" && (
        <ButtonLink variant="primary" href="/admin/catalog/review">
          Review changes
        </ButtonLink>
      )}
    </>
  );
  const tabs = Object.entries(TABS).map(([path, label]) => ({
    href: `/admin/catalog${path}`,
    label,
    current: path === tab,
  }));
  return (
    <Page title="Plans and prices" description={description} actions={actions}>
      <Tabs label="Plans and prices" tabs={tabs} />
      {live.next && (
        <Notice
          title={`Version ${live.next.catalog.version} goes live ${formatRelative(live.next.at, now)}`}
          action={
            <ButtonLink size="sm" href="/admin/catalog/scheduled">
              See it or call it off
            </ButtonLink>
          }
        >
          Nothing else can be published or rolled back until then.
        </Notice>
      )}
      {draft.behind && (
        <Notice tone="warn" title={`Version ${live.version} was published after this draft was begun`}>
          The draft started from version {baseVersion}, so publishing it would undo what has changed since. The review
          shows the whole difference.
        </Notice>
      )}
      {children}
    </Page>
  );
}

export function DraftMistakes({ mistakes }: { mistakes: readonly Mistake[] }): ReactNode {
  if (mistakes.length === 0) return null;
  const count = mistakes.length === 1 ? "a mistake" : `${mistakes.length} mistakes`;
  return (
    <Notice
      tone="danger"
      title={`The draft has ${count}, so it cannot be published`}
      action={
        <ButtonLink size="sm" href="/admin/catalog/yaml">
          Open the YAML
        </ButtonLink>
      }
    >
      <ul>
        {mistakes.slice(0, 5).map(({ line, column, message }) => (
          <li key={`${line} ${column} ${message}`}>
            Line {line}: {message}
          </li>
        ))}
      </ul>
    </Notice>
  );
}
