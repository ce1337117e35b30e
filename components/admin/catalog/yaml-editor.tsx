"use client";

import clsx from "clsx";
import { Upload } from "lucide-react";
import dynamic from "next/dynamic";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { Badge, Button, Card, Form, formatCount, Notice, SubmitButton } from "@/components/ui";
import type { DraftMark } from "@/lib/admin/catalog/catalog-draft";
import type { DiffLine } from "@/lib/admin/catalog/compare-catalogs";
import type { Actions, FormAction } from "@/lib/auth/form-state";
import type { Mistake } from "@/lib/catalog/types";
import type { CodeAreaHandle } from "./code-area";
import { SourceDiff } from "./source-diff";
import { useKeptEdit } from "./use-kept-edit";

const CodeArea = dynamic(() => import("./code-area").then((loaded) => loaded.CodeArea), { ssr: false });

const CHECK_AFTER_MS = 600;

export interface CheckedSource {
  source: string;
  mistakes: readonly Mistake[];
  warnings: readonly Mistake[];
}

export type SaveOutcome =
  | { saved: DraftMark & { source: string } }
  /** Someone else saved first. Sending `mark` replaces their text. */
  | { conflict: { mark: DraftMark; savedBy: string | null; hunks: DiffLine[][] | null } };

type Conflict = Extract<SaveOutcome, { conflict: unknown }>["conflict"];

export function YamlEditor({
  stored,
  mark,
  userId,
  checkSource,
  saveSource,
}: { stored: CheckedSource; mark: DraftMark; userId: string } & Actions<"checkSource", CheckedSource> &
  Actions<"saveSource", SaveOutcome>): ReactNode {
  // `base` is the draft that editing began from. It is kept while there are unsaved changes, even if a newer draft arrives.
  const [base, setBase] = useState({ ...mark, source: stored.source });
  const [text, setText] = useState(stored.source);
  const [checked, setChecked] = useState(stored);
  const [conflict, setConflict] = useState<Conflict | null>(null);
  const [problem, setProblem] = useState<string | null>(null);
  const area = useRef<CodeAreaHandle>(null);
  const picker = useRef<HTMLInputElement>(null);
  const statusId = useId();
  const unsaved = text !== base.source;
  const [restored, setRestored] = useState(false);
  // The edit is kept with the mark of the draft that it began from, so that saving it still notices another admin's change.
  const edit = unsaved ? { revision: base.revision, baseVersion: base.baseVersion, text } : null;
  useKeptEdit(`${userId}:yaml`, edit, ({ text: kept, ...begun }) => {
    if (kept === stored.source) return;
    setBase({ ...begun, source: stored.source });
    setText(kept);
    setRestored(true);
  });

  if (
    !unsaved &&
    (mark.revision > base.revision || (mark.revision === base.revision && mark.baseVersion > base.baseVersion))
  ) {
    setBase({ ...mark, source: stored.source });
    setText(stored.source);
    setChecked(stored);
  }

  useEffect(() => {
    if (text === checked.source) return;
    const timer = setTimeout(
      () => check(checkSource, "source", text).then(setChecked, () => undefined),
      CHECK_AFTER_MS,
    );
    return () => clearTimeout(timer);
  }, [text, checked.source, checkSource]);

  async function open(file: File | undefined): Promise<void> {
    if (!file) return;
    try {
      const read = await check(checkSource, "file", file);
      setText(read.source);
      setChecked(read);
      setProblem(null);
    } catch (error) {
      setProblem(`${file.name} could not be opened. ${error instanceof Error ? error.message : ""}`);
    }
  }

  function saved(outcome: SaveOutcome | undefined): void {
    setConflict(outcome && "conflict" in outcome ? outcome.conflict : null);
    if (outcome && "saved" in outcome) setBase(outcome.saved);
    setRestored(false);
  }

  function dropEdit(): void {
    setBase({ ...mark, source: stored.source });
    setText(stored.source);
    setConflict(null);
    setRestored(false);
  }

  const { revision, baseVersion } = conflict?.mark ?? base;
  const { mistakes, warnings } = checked;
  const actions = (
    <>
      <input
        ref={picker}
        hidden
        type="file"
        aria-label="Catalog file"
        onChange={({ target }) =>
          open(target.files?.[0]).then(() => {
            target.value = "";
          })
        }
      />
      {unsaved && (
        <Button size="sm" variant="ghost" onClick={dropEdit}>
          Drop my changes
        </Button>
      )}
      <Button size="sm" onClick={() => picker.current?.click()}>
        <Upload aria-hidden /> Open a file
      </Button>
      <SubmitButton size="sm" variant={conflict ? "danger" : "primary"}>
        {conflict ? "Replace their draft" : "Save draft"}
      </SubmitButton>
    </>
  );
  const status = (
    <span id={statusId} role="status" className="flex flex-wrap items-center gap-2">
      {text !== checked.source ? (
        <Badge>Checking</Badge>
      ) : (
        <Badge tone={mistakes.length > 0 ? "danger" : "ok"}>
          {mistakes.length > 0 ? formatCount(mistakes.length, "mistake") : "No mistakes"}
        </Badge>
      )}
      {unsaved ? "Unsaved changes" : "Nothing unsaved"}
    </span>
  );
  return (
    <Form
      action={saveSource}
      hidden={{ revision: `${revision}`, baseVersion: `${baseVersion}`, source: text }}
      onSuccess={({ data }) => saved(data)}
      className="space-y-5"
    >
      {problem && <Notice tone="danger">{problem}</Notice>}
      {restored && unsaved && <Notice>This is your unsaved edit, which the browser has kept.</Notice>}
      {conflict && (
        <>
          <Notice tone="danger" title={`${conflict.savedBy ?? "Someone"} changed the draft after you opened it`}>
            Nothing was saved, and your text is still below. Copy in what you want of theirs before you replace it, or
            drop your changes to take theirs.
          </Notice>
          <Card flush title="What replacing it would change">
            <SourceDiff hunks={conflict.hunks} />
          </Card>
        </>
      )}
      <Card flush title="The whole catalog" description={status} actions={actions} className="overflow-hidden">
        <div className="h-[56vh] min-h-72">
          <CodeArea handle={area} text={text} onChange={setText} checked={checked} describedBy={statusId} />
        </div>
        {mistakes.length + warnings.length > 0 && (
          <ul aria-label="Mistakes and warnings" className="max-h-64 divide-y overflow-auto border-t text-[13px]">
            {[...mistakes, ...warnings].map((each, index) => (
              <li key={`${each.line} ${each.column} ${each.path} ${each.message}`}>
                <button
                  type="button"
                  onClick={() => area.current?.goTo(each)}
                  className="flex w-full gap-3 px-4 py-2 text-left -outline-offset-2 hover:bg-subtle sm:px-5"
                >
                  <span className={clsx("shrink-0 font-medium", index < mistakes.length ? "text-danger" : "text-warn")}>
                    {index < mistakes.length ? "Line" : "Warning, line"} {each.line}
                  </span>
                  <span className="wrap-anywhere min-w-0">
                    {each.message} <span className="font-mono text-muted text-xs">{each.path}</span>
                  </span>
                </button>
              </li>
            ))}
          </ul>
        )}
      </Card>
    </Form>
  );
}

async function check(
  action: FormAction<CheckedSource>,
  name: "source" | "file",
  value: string | File,
): Promise<CheckedSource> {
  const form = new FormData();
  form.set(name, value);
  const { data, message, fieldErrors } = await action({ status: "idle" }, form);
  if (!data) throw new Error(message ?? Object.values(fieldErrors ?? {}).join(" "));
  return data;
}
