import type { VNode } from "preact";
import { type Fields, fieldsOf, isFields } from "../../../authoring/diff/plain.js";
import { usersIn } from "../../../authoring/diff/users.js";
import { inLongForm } from "../../../manifest/long-form.js";
import { withKey } from "../../ordered.js";
import { Button, Card, Help } from "../parts.js";
import { renameVariable, update } from "../state/actions.js";
import { type Item, idOf, titleOf } from "../state/draft.js";
import { catalog, draft, show } from "../state/store.js";
import { FieldSet } from "./fields.js";
import { NameInput } from "./inputs.js";
import { ItemForm } from "./item-form.js";
import { Messages } from "./problems.js";
import { kindNamed, knownTo } from "./schema.js";
import { KindSelect } from "./selects.js";

const MOST_USERS = 30;

/** Plain text, a number or a boolean is short for a constant. */
export const variableOf = ({ value }: Item): Fields => fieldsOf(inLongForm(value));

function Users({ name }: { name: string }): VNode {
  const { tags, variables } = draft.value;
  const manifest = {
    tags: tags.map(({ value }) => value),
    variables: Object.fromEntries(variables.map((each) => [each.name, each.value])),
  };
  const found = new Set<unknown>(usersIn(manifest)("variable", name));
  const users = tags.filter(({ value }) => found.has(value));
  return (
    <section class="card">
      <h2>Used by</h2>
      <div class="adders">
        {users.slice(0, MOST_USERS).map((tag) => (
          <Button key={tag.key} icon="tag" onClick={() => show("tags", tag.key)}>
            {titleOf(tag)}
          </Button>
        ))}
        <Help
          text={users.length > MOST_USERS ? `and ${users.length - MOST_USERS} more` : users.length ? "" : "No tag yet."}
        />
      </div>
    </section>
  );
}

export function VariableForm({ item }: { item: Item }): VNode {
  const variable = variableOf(item);
  const kinds = catalog.value.variables;
  const kind = kindNamed(kinds, variable.type);
  const name = idOf(item);
  const set = (changed: unknown): void => {
    const { type, value = "", ...rest } = fieldsOf(changed);
    const isShort = type === "constant" && typeof value !== "object" && !Object.keys(rest).length;
    update("variables", item, isShort && !isFields(item.value) ? value : changed);
  };
  // A lookup's table and a pattern's table have one name and different shapes.
  const changeType = (type: string): void =>
    set({ type, ...knownTo(kindNamed(kinds, type)?.schema ?? {}, withKey(variable, "table", undefined)) });

  const title = (
    <NameInput className="title-input" label="Variable name" value={name} onDone={(to) => renameVariable(item, to)} />
  );
  const summary = (
    <span>
      Write <code>{`{{var.${name}}}`}</code> in a tag to use it. Renaming it changes those tags too.
    </span>
  );
  return (
    <ItemForm list="variables" item={item} title={title} summary={summary} footer={<Users name={name} />}>
      <Card title="Where its value comes from">
        <div class="line centered">
          <KindSelect label="Variable type" kinds={kinds} value={String(variable.type ?? "")} onChange={changeType} />
          <Help text={kind?.summary} />
        </div>
        <Messages place={["type"]} />
        <FieldSet
          key={kind?.name}
          schema={kind?.schema ?? {}}
          value={variable}
          place={[]}
          onChange={set}
          without={["type"]}
          always={["value"]}
          examples={kind?.example}
        />
      </Card>
    </ItemForm>
  );
}
