// biome-ignore-all lint/suspicious/noArrayIndexKey: these rows have no identity but their position.

import type { VNode } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { fieldsOf, listOf, own } from "../../../authoring/diff/plain.js";
import { Button, Icon, openOnArrow } from "../parts.js";
import { draft, offered, project, screen, selected, settings } from "../state/store.js";
import { useProblems } from "./problems.js";
import { allows, type FieldProps, parseText } from "./schema.js";

export interface InputProps extends FieldProps {
  /** Its accessible name, and the id for a visible label. */
  label: string;
  id?: string;
  describedBy?: string;
  example?: unknown;
}

const PLACEHOLDERS = {
  Event: ["event.name", "event.id", "event.data.NAME"],
  "Data layer": ["data.NAME"],
  Page: ["page.url", "page.path", "page.host", "page.title", "page.referrer", "page.params.NAME", "query.NAME"],
  Visitor: ["cookie.NAME", "storage.NAME"],
  Element: ["element.text", "element.href", "element.id", "element.classes", "element.data.NAME"],
};

const SHAPES = { array: ["a list", []], object: ["names and values", {}] } as const;

/** Where a placeholder may stand. */
const TAKES_PLACEHOLDERS = /^(params|dedupe|input|value|default|table)\b/;

function InsertMenu({ label, schema, onPick }: Pick<InputProps, "label" | "schema"> & { onPick(name: string): void }) {
  const values = fieldsOf(own(settings.value.environments, project.value.env));
  const groups = {
    "This event": (screen.value === "tags" && offered.value[selected("tags")?.key ?? 0]) || [],
    Variables: draft.value.variables.map(({ name }) => `var.${name}`),
    Environment: Object.keys(values).map((name) => `env.${name}`),
    ...PLACEHOLDERS,
  };
  const shapes = Object.entries(SHAPES).filter(([type]) => allows(schema, type));
  return (
    <span class="insert" title="Insert a placeholder">
      <Icon name="braces" />
      <select
        aria-label={`Insert a placeholder in ${label}`}
        onKeyDown={openOnArrow}
        onChange={({ currentTarget: menu }) => {
          onPick(menu.value);
          menu.value = "";
        }}
      >
        <option value="">Insert a placeholder</option>
        {Object.entries(groups).map(([group, names]) =>
          names.length ? (
            <optgroup key={group} label={group}>
              {names.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </optgroup>
          ) : null,
        )}
        {shapes.map(([type, [words]]) => (
          <option key={type} value={type}>
            Change to {words}
          </option>
        ))}
      </select>
    </span>
  );
}

export function TextInput(props: InputProps & { withMenu?: boolean }): VNode {
  const { schema, value, place, onChange, label, id, describedBy, example } = props;
  const { withMenu = TAKES_PLACEHOLDERS.test(place.join(" ")) } = props;
  const field = useRef<HTMLTextAreaElement & HTMLInputElement>(null);
  const text = String(value ?? "");
  // Digits that the file has in quotes stay text.
  const [staysText] = useState(typeof value === "string" && parseText(value, schema) !== value);
  const isLong = /^(html|css|notes)$/.test(String(place.at(-1))) || text.includes("\n");
  // An address is one line, but often too long to be seen on one.
  const isAddress = place.join() === "params,url";
  const write = (typed: string): void =>
    onChange(typed === "" ? undefined : staysText ? typed : parseText(typed, schema));

  const insert = (name: string): void => {
    const input = field.current;
    if (name === "array" || name === "object") onChange(SHAPES[name][1]);
    else if (input) {
      const start = input.selectionStart ?? text.length;
      input.setRangeText(`{{${name}}}`, start, input.selectionEnd ?? start, "end");
      input.focus();
      if (name.endsWith("NAME")) input.setSelectionRange(start + name.length - 2, start + name.length + 2);
      write(input.value);
    }
  };
  const attributes = {
    ref: field,
    id,
    value: text,
    class: place.at(-1) === "notes" ? "" : "code",
    "aria-label": label,
    "aria-describedby": describedBy,
    "aria-invalid": useProblems(place, true).some(({ severity }) => severity === "error"),
    placeholder: typeof example === "object" || example === undefined ? undefined : `e.g. ${example}`,
    spellcheck: false,
    onInput: () => write(field.current?.value ?? ""),
  };
  return (
    <div class="input">
      {isLong && <textarea {...attributes} />}
      {!isLong && isAddress && (
        <textarea rows={1} onKeyDown={(event) => event.key === "Enter" && event.preventDefault()} {...attributes} />
      )}
      {!isLong && !isAddress && <input type="text" autocomplete="off" {...attributes} />}
      {withMenu && <InsertMenu label={label} schema={schema} onPick={insert} />}
    </div>
  );
}

/** A list of short values. `offers` are added with one click. */
export function Chips({ schema, value, onChange, label, id, offers = [] }: InputProps & { offers?: string[] }): VNode {
  const items = listOf(value);
  const listId = useId();
  const open = offers.filter((offer) => !items.map(String).includes(offer));
  const add = (input: HTMLInputElement): void => {
    if (input.value.trim()) onChange([...items, parseText(input.value.trim(), schema)]);
    input.value = "";
  };
  return (
    <>
      <div class="chips">
        {items.map((item, index) => (
          <span class="token" key={index}>
            {String(item)}
            <Button
              icon="close"
              label={`Remove ${item}`}
              onClick={() => onChange(items.length > 1 ? items.toSpliced(index, 1) : undefined)}
            />
          </span>
        ))}
        <input
          id={id}
          aria-label={label}
          list={listId}
          placeholder="Type, then Enter"
          onKeyDown={(event) => event.key === "Enter" && add(event.currentTarget)}
          onBlur={(event) => add(event.currentTarget)}
        />
        <datalist id={listId}>
          {open.map((offer) => (
            <option key={offer} value={offer} />
          ))}
        </datalist>
      </div>
      {open.length > 0 && open.length <= 8 && (
        <div class="adders">
          {open.map((offer) => (
            <Button
              key={offer}
              look="chip"
              icon="plus"
              label={`Add ${offer}`}
              onClick={() => onChange([...items, offer])}
            >
              {offer}
            </Button>
          ))}
        </div>
      )}
    </>
  );
}

/** Text that counts only once it is finished, such as a name that other things depend on. `onDone` gives what stands. */
export function NameInput({
  value,
  label,
  className,
  onDone,
}: {
  value: string;
  label: string;
  className: string;
  onDone(text: string): string;
}): VNode {
  const [typed, setTyped] = useState<string>();
  const finish = (input: HTMLInputElement): void => {
    if (typed !== undefined) input.value = onDone(input.value);
    setTyped(undefined);
  };
  return (
    <input
      class={className}
      aria-label={label}
      spellcheck={false}
      value={typed ?? value}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onKeyDown={(event) => event.key === "Enter" && finish(event.currentTarget)}
      onBlur={(event) => finish(event.currentTarget)}
    />
  );
}
