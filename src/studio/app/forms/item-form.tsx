import type { ComponentChildren, VNode } from "preact";
import { Button, Icon } from "../parts.js";
import { copy, remove } from "../state/actions.js";
import type { Item, List } from "../state/draft.js";
import { problemsByKey, project, whyReadOnly } from "../state/store.js";
import { ItemProblems, Messages } from "./problems.js";

interface ItemFormProps {
  list: List;
  item: Item;
  title: VNode;
  summary: ComponentChildren;
  actions?: VNode;
  footer?: VNode;
  children: ComponentChildren;
}

/** What the forms for a tag and for a variable share. */
export function ItemForm({ list, item, title, summary, actions, footer, children }: ItemFormProps): VNode {
  const readOnly = whyReadOnly(item.file);
  return (
    <ItemProblems.Provider value={problemsByKey.value.get(item.key) ?? []}>
      <div class="page">
        <header class="page-head">
          <div class="line centered">
            <fieldset disabled={!!readOnly}>{title}</fieldset>
            {actions}
            <Button
              icon="copy"
              label="Copy"
              disabled={!!readOnly && !!whyReadOnly()}
              onClick={() => copy(list, item)}
            />
            <Button icon="trash" label="Delete" disabled={!!readOnly} onClick={() => remove(list, item)} />
          </div>
          <p class="summary">
            {summary}
            {project.value.files.length > 1 && <span class="badge">{item.file}</span>}
          </p>
          <Messages place={[]} />
          <Messages place={["name"]} />
        </header>
        {readOnly && (
          <p class="notice">
            <Icon name="lock" />
            <span>
              <strong>Read-only.</strong> {readOnly}
            </span>
          </p>
        )}
        <fieldset class="cards" disabled={!!readOnly}>
          {children}
        </fieldset>
        {footer}
      </div>
    </ItemProblems.Provider>
  );
}
