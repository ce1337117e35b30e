"use client";

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { type Text, Transaction } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { type ReactNode, type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef } from "react";
import type { Mistake } from "@/lib/catalog/types";

type Place = Pick<Mistake, "line" | "column">;

export interface CodeAreaHandle {
  goTo(place: Place): void;
}

interface Props {
  text: string;
  onChange(text: string): void;
  /** The marks are placed when `source` is the text on the screen, and then move with it as it is edited. */
  checked: { source: string; mistakes: readonly Mistake[]; warnings: readonly Mistake[] };
  describedBy: string;
  handle: Ref<CodeAreaHandle>;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: "var(--info)" },
  { tag: tags.string, color: "var(--ok)" },
  { tag: tags.labelName, color: "var(--warn)" },
  { tag: [tags.comment, tags.punctuation], color: "var(--muted)" },
]);

const PANEL = { background: "var(--surface)", color: "var(--ink)", borderColor: "var(--line)" };
const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "inherit", lineHeight: "20px" },
  ".cm-content": { padding: "12px 0", caretColor: "var(--ink)" },
  ".cm-gutters": { ...PANEL, background: "var(--canvas)", color: "var(--muted)" },
  ".cm-activeLineGutter": { background: "var(--subtle)", color: "var(--ink)" },
  ".cm-lintRange-error": { backgroundColor: "var(--danger-soft)" },
  ".cm-lintRange-warning": { backgroundColor: "var(--warn-soft)" },
  ".cm-tooltip": { ...PANEL, maxWidth: "32rem" },
  ".cm-panels, .cm-textfield, .cm-button": PANEL,
});

/** CodeMirror, set up for a catalog. Load it with `next/dynamic`, so that no other page carries it. */
export function CodeArea({ text, onChange, checked, describedBy, handle }: Props): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const reported = useRef<string[]>([]);
  const changed = useEffectEvent(onChange);

  useEffect(() => {
    const editor = new EditorView({
      parent: box.current ?? undefined,
      extensions: [
        lineNumbers(),
        highlightActiveLineGutter(),
        lintGutter(),
        history(),
        search({ top: true }),
        yaml(),
        bracketMatching(),
        syntaxHighlighting(COLOURS),
        THEME,
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
        EditorView.contentAttributes.of({
          "aria-label": "The catalog as YAML",
          "aria-describedby": describedBy,
          tabindex: "0",
        }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (!docChanged) return;
          reported.current.push(state.doc.toString());
          changed(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [describedBy]);

  useEffect(() => {
    const editor = view.current;
    // Typing can run ahead of React, so a text that the editor itself reported is never written back into it.
    const own = reported.current.indexOf(text);
    reported.current.splice(0, own + 1);
    if (!editor || own >= 0 || editor.state.doc.toString() === text) return;
    const { length } = editor.state.doc;
    const annotations = Transaction.addToHistory.of(length > 0);
    editor.dispatch({ changes: { from: 0, to: length, insert: text }, annotations });
    reported.current = [];
  }, [text]);

  useEffect(() => {
    const editor = view.current;
    if (!editor || text !== checked.source) return;
    const { doc } = editor.state;
    const mark = (severity: Diagnostic["severity"]) => (mistake: Mistake) => {
      const from = offsetOf(doc, mistake);
      return { from, to: doc.lineAt(from).to, severity, message: mistake.message };
    };
    const marks = [...checked.mistakes.map(mark("error")), ...checked.warnings.map(mark("warning"))];
    editor.dispatch(setDiagnostics(editor.state, marks));
  }, [text, checked]);

  useImperativeHandle(handle, () => ({
    goTo(place) {
      const editor = view.current;
      if (!editor) return;
      const anchor = offsetOf(editor.state.doc, place);
      editor.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      editor.focus();
    },
  }));

  return <div ref={box} className="h-full font-mono" />;
}

function offsetOf(doc: Text, { line, column }: Place): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column - 1, to);
}
