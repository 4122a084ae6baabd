// biome-ignore-all lint/suspicious/noArrayIndexKey: these rows have no identity but their position.

import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { fieldsOf, isFields } from "../../../authoring/diff/plain.js";
import { followFrame, mountPanel } from "../../../inspector/panel/panel.js";
import { plural } from "../../../manifest/words.js";
import { Select } from "../forms/selects.js";
import { purposesOf } from "../forms/tag-form.js";
import { Button } from "../parts.js";
import { idOf } from "../state/draft.js";
import { preview } from "../state/server.js";
import { draft, project, selected, show, toast } from "../state/store.js";
import { act, address, blocked, consent, frame, hear, load, onLoad, statuses } from "./frame.js";
import { suggestionsFor } from "./suggestions.js";

/** Beside the form, over all of the window, or out of sight. */
export const previewSize = signal<"beside" | "wide" | "hidden">(innerWidth < 1000 ? "hidden" : "beside");

const STATES = {
  building: ["", "Updating…"],
  current: ["good", "Up to date"],
  faulty: ["error", "Out of date: mend the errors"],
};

/** A form of one field. */
const onText = (use: (text: string) => void) => (event: SubmitEvent) => {
  event.preventDefault();
  use((event.currentTarget as HTMLFormElement).querySelector("input")?.value.trim() ?? "");
};

function push(text: string): void {
  try {
    const message: unknown = text.startsWith("{") ? JSON.parse(text) : { event: text };
    if (text && isFields(message)) act({ push: message });
  } catch {
    toast.value = { text: 'That is not JSON. Write a name, or { "event": "purchase", "value": 20 }.', isError: true };
  }
}

function Consent(): VNode | null {
  const purposes = [...new Set(draft.value.tags.flatMap(({ value }) => purposesOf(fieldsOf(value))))];
  if (!purposes.length) return null;
  const granted = purposes.filter((purpose) => consent.value[purpose]).length;
  const choices = [true, false].flatMap((choice) =>
    [purposes, ...(purposes.length > 1 ? purposes.map((purpose) => [purpose]) : [])].map((some, index) => {
      const action = JSON.stringify(Object.fromEntries(some.map((purpose) => [purpose, choice])));
      return [action, `${choice ? "Grant" : "Deny"} ${index ? some : "all"}`] as const;
    }),
  );
  const title = Object.keys(consent.value).length ? `Consent ${granted}/${purposes.length}` : "Consent";
  return (
    <Select
      isMenu
      label="Visitor's consent"
      value=""
      options={[["", title], ...choices]}
      onChange={(action) => act({ consent: JSON.parse(action) })}
    />
  );
}

function Controls(): VNode {
  const tag = fieldsOf(selected("tags")?.value);
  const isRunning = preview.value.state !== "faulty" && statuses.value.has(String(tag.id));
  const suggestions = isRunning ? suggestionsFor(tag, purposesOf(tag), !project.value.preview.site) : [];
  return (
    <div class="preview-controls">
      {suggestions.length > 0 && (
        <fieldset class="adders" aria-label="Try for this tag">
          {suggestions.map(({ label, action }) => (
            <Button
              key={label}
              look="chip"
              icon="play"
              onClick={() => ("open" in action && project.value.preview.site ? load(action.open) : act(action))}
            >
              {label}
            </Button>
          ))}
        </fieldset>
      )}
      <form class="line" onSubmit={onText(push)}>
        <input
          class="code"
          aria-label="Event name, or JSON to push"
          placeholder="Event name or { JSON }"
          spellcheck={false}
        />
        <Button submits>Push</Button>
        <Consent />
      </form>
      {blocked.value.length > 0 && (
        <details>
          <summary>{plural(blocked.value.length, "request")} kept from leaving this machine</summary>
          {blocked.value.slice(-5).map((url, index) => (
            <code key={index}>{url}</code>
          ))}
        </details>
      )}
    </div>
  );
}

function Inspector(): VNode {
  const host = useRef<HTMLDivElement>(null);
  const panel = useRef<ReturnType<typeof mountPanel>>(null);
  useEffect(() => {
    if (!host.current || !frame.current) return;
    const onEdit = (id: string): void => {
      show("tags", draft.value.tags.find((tag) => idOf(tag) === id)?.key);
      previewSize.value = "beside";
    };
    panel.current = mountPanel(host.current, {
      onEdit,
      styles: ".panel { font-family: Inter, system-ui, sans-serif }",
    });
    return followFrame(frame.current, panel.current, ({ tags }) => {
      statuses.value = new Map(tags.map((tag) => [tag.id, tag]));
    });
  }, []);
  const tag = selected("tags");
  const id = tag && idOf(tag);
  const isKnown = id !== undefined && statuses.value.has(id);
  useEffect(() => panel.current?.select(isKnown ? id : undefined), [id, isKnown]);
  return <div class="inspector" ref={host} />;
}

export function Preview(): VNode {
  const { build, state } = preview.value;
  const { site, url } = project.value.preview;
  const [look, words] = STATES[state];
  const isWide = previewSize.value === "wide";
  useEffect(() => {
    addEventListener("message", hear);
    return () => removeEventListener("message", hear);
  }, []);
  useEffect(() => void (build && url && load()), [build, url]);

  return (
    <aside class={`preview ${site ? "of-site" : ""}`} aria-label="Preview">
      <header>
        <h2>Preview</h2>
        <span class={`badge ${look}`} role="status">
          {words}
        </span>
        <Button
          icon="widen"
          label="Widen the preview"
          aria-pressed={isWide}
          onClick={() => (previewSize.value = isWide ? "beside" : "wide")}
        />
      </header>
      <div class="browser">
        <form class="line" onSubmit={onText(load)}>
          <Button icon="reload" label="Reload the page" submits />
          <input
            key={address.value}
            class="code"
            aria-label="Preview address"
            spellcheck={false}
            defaultValue={address.value ?? "/"}
          />
          <Button icon="visitor" label="Reload as a new visitor" onClick={() => act({ forget: true })} />
        </form>
        <div class="viewport">
          <iframe
            ref={frame}
            onLoad={onLoad}
            title="The previewed page"
            sandbox="allow-scripts allow-same-origin allow-forms allow-popups allow-modals"
          />
        </div>
      </div>
      <Controls />
      <Inspector />
    </aside>
  );
}
