import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { fieldsOf } from "../../../authoring/diff/plain.js";
import { plural } from "../../../manifest/words.js";
import { isOn, labelOf } from "../forms/schema.js";
import { whenOf } from "../forms/tag-form.js";
import { variableOf } from "../forms/variable-form.js";
import { Button, capital, Icon } from "../parts.js";
import { explanations, verdictOn } from "../preview/frame.js";
import { add } from "../state/actions.js";
import { type Item, idOf, isUnchanged, type List, titleOf } from "../state/draft.js";
import { draft, problemsByKey, saved, selected, show, whyReadOnly } from "../state/store.js";

/** Only the rows in view are drawn, so each has this height, as in the style sheet. */
const ROW = 54;
const SPARE_ROWS = 8;

const NOUNS = { tags: "tag", triggers: "trigger", variables: "variable" };

function subtitleOf(list: List, item: Item): string {
  if (list === "tags") return `When ${whenOf(fieldsOf(item.value)) || "…"}`;
  const { type, value, path, input, selector, module } = variableOf(item);
  const source = value ?? path ?? input ?? selector ?? module ?? "";
  return [labelOf(String(type)), typeof source === "object" ? JSON.stringify(source) : source]
    .filter((part) => part !== "")
    .join(" · ");
}

const searchTexts = new WeakMap<Item, string>();

function matches(list: List, item: Item, words: string[]): boolean {
  const text =
    searchTexts.get(item) ??
    `${item.name ?? ""} ${item.file} ${subtitleOf(list, item)} ${JSON.stringify(item.value)}`.toLowerCase();
  searchTexts.set(item, text);
  return words.every((word) => text.includes(word));
}

/** The one thing most worth knowing about an item. */
function Badge({ list, item }: { list: List; item: Item }): VNode | null {
  const severities = problemsByKey.value.get(item.key)?.map(({ severity }) => severity) ?? [];
  const live = list === "tags" ? verdictOn(explanations.value.get(idOf(item))) : undefined;
  if (severities.includes("error")) return <span class="badge error">Error</span>;
  if (isOn(fieldsOf(item.value).paused)) return <span class="badge">Paused</span>;
  if (live) return <span class={`badge ${live[0]}`}>{live[1]}</span>;
  return severities.length ? <span class="badge warning">Warning</span> : null;
}

export function ItemList({ list }: { list: List }): VNode {
  const [query, setQuery] = useState("");
  const [top, setTop] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const all = draft.value[list];
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const items = words.length ? all.filter((item) => matches(list, item, words)) : all;
  const current = selected(list);
  const position = current ? items.indexOf(current) : -1;
  const first = Math.max(0, Math.min(Math.floor(top / ROW), items.length) - SPARE_ROWS);
  const drawn = items.slice(first, first + Math.ceil(innerHeight / ROW) + 2 * SPARE_ROWS);
  const savedByKey = new Map(saved.value[list].map((item) => [item.key, item]));

  useEffect(() => {
    const box = scroller.current;
    const y = Math.max(0, position) * ROW;
    if (box) box.scrollTop = Math.min(y, Math.max(box.scrollTop, y + ROW + 8 - box.clientHeight));
  }, [position]);

  const move = (event: KeyboardEvent): void => {
    const inList = { Home: -Infinity, End: Infinity, PageUp: -10, PageDown: 10 };
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      ...(event.target === scroller.current && inList),
    };
    const step = steps[event.key];
    if (event.key === "Enter") {
      if (position < 0 && items[0]) show(list, items[0].key);
      requestAnimationFrame(() => document.querySelector<HTMLElement>(".title-input")?.focus());
    }
    if (step === undefined || !items.length) return;
    event.preventDefault();
    show(list, items[Math.max(0, Math.min(items.length - 1, position + step))]?.key);
  };
  const search = (text: string): void => {
    setQuery(text);
    scroller.current?.scrollTo(0, 0);
    setTop(0);
  };
  const create = (): void => {
    search("");
    add(list);
  };

  return (
    <aside class="sidebar" aria-label={capital(list)}>
      <div class="sidebar-head">
        <div class="search">
          <Icon name="search" />
          <input
            type="search"
            aria-label={`Search ${list}`}
            placeholder={`Search ${plural(all.length, NOUNS[list])}`}
            value={query}
            onInput={(event) => search(event.currentTarget.value)}
            onKeyDown={move}
          />
        </div>
        <Button icon="plus" label={`New ${NOUNS[list]}`} disabled={!!whyReadOnly()} onClick={create}>
          New
        </Button>
      </div>
      <p class="help count" role="status">
        {words.length ? `${items.length.toLocaleString("en")} of ${plural(all.length, NOUNS[list])}` : ""}
      </p>
      {items.length > 0 && (
        <div
          ref={scroller}
          class="list"
          role="listbox"
          tabIndex={0}
          aria-label={capital(list)}
          aria-activedescendant={current && drawn.includes(current) ? `item-${current.key}` : undefined}
          onScroll={(event) => setTop(event.currentTarget.scrollTop)}
          onKeyDown={move}
        >
          <div role="presentation" style={{ height: `${items.length * ROW}px`, paddingTop: `${first * ROW}px` }}>
            {drawn.map((item, index) => (
              // biome-ignore lint/a11y: the list has the focus and the keys, and points to its active option.
              <div
                key={item.key}
                id={`item-${item.key}`}
                role="option"
                aria-selected={item === current}
                aria-setsize={items.length}
                aria-posinset={first + index + 1}
                onClick={() => show(list, item.key)}
              >
                <div>
                  <strong>{titleOf(item) || "No id"}</strong>
                  {!isUnchanged(item, savedByKey.get(item.key)) && (
                    <span class="dot" role="img" aria-label="unsaved" title="Unsaved" />
                  )}
                  <Badge list={list} item={item} />
                </div>
                <p>{subtitleOf(list, item)}</p>
              </div>
            ))}
          </div>
        </div>
      )}
    </aside>
  );
}
