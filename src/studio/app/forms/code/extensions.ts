import { acceptCompletion, autocompletion, type Completion, type CompletionSource } from "@codemirror/autocomplete";
import { defaultKeymap } from "@codemirror/commands";
import { css } from "@codemirror/lang-css";
import { html } from "@codemirror/lang-html";
import { javascript } from "@codemirror/lang-javascript";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, nextDiagnostic } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { PLACEHOLDER } from "../../../../manifest/placeholders.js";
import { BUILT_IN, eventOffers, insertionOf, manifestOffers } from "../placeholders.js";

const LANGUAGES = {
  html: () => html({ autoCloseTags: false }),
  css,
  javascript,
  typescript: () => javascript({ typescript: true }),
};

export type Language = keyof typeof LANGUAGES;

/** A module gets its values through `params`. */
export const takesPlaceholders = (language: Language): boolean => language === "html" || language === "css";

export function insertPlaceholder(view: EditorView, name: string, from: number, to: number): void {
  const { text, from: anchor, to: head } = insertionOf(name);
  view.dispatch({ changes: { from, to, insert: text }, selection: { anchor: from + anchor, head: from + head } });
  view.focus();
}

const completePlaceholder: CompletionSource = (context) => {
  const opened = context.matchBefore(/(?<!\\)\{\{[^{}]*/);
  if (!opened) return null;
  const apply = (view: EditorView, { label }: Completion, from: number, to: number): void => {
    const rest = /^[\w.]*\}\}/.exec(view.state.sliceDoc(to, to + 200))?.[0] ?? "";
    insertPlaceholder(view, label, from - 2, to + rest.length);
  };
  const groups = Object.entries({ ...eventOffers(), ...manifestOffers(), ...BUILT_IN });
  const options = groups.flatMap(([detail, names]) => names.map((label) => ({ label, detail, apply })));
  return { from: opened.from + 2, options, validFor: /^[^{}]*$/ };
};

const completeParam =
  (names: () => string[]): CompletionSource =>
  (context) => {
    const typed = context.matchBefore(/\bparams\.\w*/);
    if (!typed) return null;
    const from = typed.from + "params.".length;
    const options = names().map((label): Completion => {
      const insert = /^[a-z_$][\w$]*$/i.test(label) ? `.${label}` : `[${JSON.stringify(label)}]`;
      const apply: Completion["apply"] = (view, _, start, to) =>
        view.dispatch({ changes: { from: start - 1, to, insert }, selection: { anchor: start - 1 + insert.length } });
      return { label, apply };
    });
    return { from, options };
  };

const placeholders = new MatchDecorator({
  regexp: RegExp(`(?<!\\\\)${PLACEHOLDER.source}`, "g"),
  decoration: Decoration.mark({ class: "placeholder" }),
});

const markPlaceholders = ViewPlugin.define(
  (view) => ({
    marks: placeholders.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = placeholders.updateDeco(update, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);

/** Tab is left to the page, so the keyboard is never trapped. Undo is the studio's own. */
export const extensionsFor = (language: Language, params: () => string[]): Extension => [
  // Any other kind of line break stays in the text as it is.
  EditorState.lineSeparator.of("\n"),
  EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n")),
  lineNumbers(),
  lintGutter(),
  highlightSpecialChars(),
  EditorView.lineWrapping,
  LANGUAGES[language](),
  syntaxHighlighting(classHighlighter),
  bracketMatching(),
  indentOnInput(),
  takesPlaceholders(language) ? markPlaceholders : [],
  autocompletion({
    icons: false,
    override: [takesPlaceholders(language) ? completePlaceholder : completeParam(params)],
  }),
  keymap.of([{ key: "Tab", run: acceptCompletion }, { key: "F8", run: nextDiagnostic }, ...defaultKeymap]),
];
