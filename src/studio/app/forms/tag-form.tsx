import type { VNode } from "preact";
import { type Fields, fieldsOf, listOf } from "../../../authoring/diff/plain.js";
import { describeTrigger } from "../../../authoring/diff/words.js";
import { purposesNeeded } from "../../../manifest/long-form.js";
import { withKey, withKeyRenamed } from "../../ordered.js";
import { Button, Card, Help } from "../parts.js";
import { updateTag } from "../state/actions.js";
import { type Item, idOf } from "../state/draft.js";
import { catalog, draft, settings, whyReadOnly } from "../state/store.js";
import { Control, type Controls, FieldSet } from "./fields.js";
import { ItemForm } from "./item-form.js";
import { Messages } from "./problems.js";
import { isOn, kindNamed, propertiesOf } from "./schema.js";
import { KindSelect } from "./selects.js";
import { Triggers, UrlRules } from "./triggers.js";

/** The keys that have a card or a button of their own. All others are options. */
const PLACED = ["name", "paused", "template", "handler", "params", "triggers", "except", "urls", "consent"];
const COMMON_PURPOSES = ["analytics_storage", "ad_storage", "ad_user_data", "ad_personalization"];
const OWN_CODE = [
  ["handler", "Your own handler", "Code"],
  ["./template.js", "Your own template", "Code"],
] as const;

export const whenOf = (tag: Fields): string => listOf(tag.triggers).map(describeTrigger).join(" and ");

export const purposesOf = (tag: Fields): string[] =>
  purposesNeeded(
    { consent: tag.consent ? listOf(tag.consent).map(String) : undefined },
    kindNamed(catalog.value.templates, tag.template),
  );

interface PartProps {
  tag: Fields;
  onChange(tag: Fields): void;
}

/** The props of the field for one of a tag's keys. */
function partOf({ tag, onChange }: PartProps, key: string) {
  const properties = propertiesOf(catalog.value.tag);
  return {
    schema: properties[key] ?? {},
    value: tag[key],
    place: [key],
    onChange: (value: unknown) => onChange(withKey(tag, key, value, Object.keys(properties))),
  };
}

function WhatCard(props: PartProps): VNode {
  const { tag, onChange } = props;
  const { templates } = catalog.value;
  const key = Object.hasOwn(tag, "handler") ? "handler" : "template";
  const kind = key === "template" ? kindNamed(templates, tag.template) : undefined;
  const [source, params] = [partOf(props, key), partOf(props, "params")];
  const setParams = (value: unknown): void => params.onChange(Object.keys(fieldsOf(value)).length ? value : undefined);

  const choose = (name: string): void => {
    const chosen = kindNamed(templates, name);
    const newKey = name === "handler" ? "handler" : "template";
    // A pixel's `url` must not become the optional address of a vendor's library.
    const entries = Object.entries(fieldsOf(tag.params));
    const kept = Object.fromEntries(entries.filter(([param]) => !chosen || chosen.schema.required?.includes(param)));
    let next = withKey(withKeyRenamed(tag, key, newKey), newKey, name === "handler" ? "" : name);
    next = withKey(next, "params", Object.keys(kept).length ? kept : undefined);
    if (chosen?.runOn && !chosen.runOn.includes(String(tag.runOn ?? "browser")))
      next = { ...next, runOn: chosen.runOn[0] };
    onChange(next);
  };
  const chosen = kind?.name ?? (key === "handler" ? "handler" : "./template.js");
  return (
    <Card title="What it does">
      <div class="line centered">
        <KindSelect label="Template" kinds={templates} value={chosen} options={[...OWN_CODE]} onChange={choose} />
        <Help text={kind?.summary ?? source.schema.description} />
      </div>
      {kind ? (
        <>
          <Messages place={["template"]} />
          <FieldSet
            key={kind.name}
            {...params}
            schema={kind.schema}
            examples={kind.example}
            always={Object.keys(kind.example).filter((param) => typeof kind.example[param] === "string")}
            onChange={setParams}
          />
          <Messages place={["params"]} />
        </>
      ) : (
        <>
          <Control
            {...source}
            label="Module"
            example="./tags/chat.js"
            onChange={(path) => source.onChange(path ?? "")}
          />
          <h3>Parameters</h3>
          <Control {...params} label="Parameters" />
        </>
      )}
      {key === "handler" && tag.template !== undefined && (
        <Control {...partOf(props, "template")} label="Template to remove" />
      )}
    </Card>
  );
}

function ConsentCard(props: PartProps): VNode {
  const { tag } = props;
  const consent = partOf(props, "consent");
  const inherited = purposesOf({ template: tag.template });
  const offers = [
    ...new Set([...COMMON_PURPOSES, ...draft.value.tags.flatMap(({ value }) => purposesOf(fieldsOf(value)))]),
  ];
  const needsNone = Array.isArray(tag.consent) && !tag.consent.length;
  const help = inherited.length
    ? `The tag waits until all of these are granted. With none here, its template needs \`${inherited.join("`, `")}\`.`
    : "The tag waits until all of these are granted.";
  return (
    <Card title="Consent" help={help}>
      <Control {...consent} label="Consent purposes" offers={offers} />
      {(inherited.length > 0 || needsNone) && (
        <label class="check">
          <input type="checkbox" checked={needsNone} onChange={() => consent.onChange(needsNone ? undefined : [])} />
          This tag needs no consent
        </label>
      )}
    </Card>
  );
}

export function TagForm({ item }: { item: Item }): VNode {
  const tag = fieldsOf(item.value);
  const props: PartProps = { tag, onChange: (next) => updateTag(item, next) };
  const [name, paused] = [partOf(props, "name"), partOf(props, "paused")];
  const isPaused = isOn(tag.paused);
  const controls: Controls = {
    after: (field) => <Control {...field} offers={draft.value.tags.filter((other) => other !== item).map(idOf)} />,
    environments: (field) => <Control {...field} offers={Object.keys(fieldsOf(settings.value.environments))} />,
  };
  const title = (
    <input
      type="text"
      class="title-input"
      aria-label="Tag name"
      placeholder={idOf(item)}
      value={String(tag.name ?? "")}
      onInput={(event) => name.onChange(event.currentTarget.value || undefined)}
    />
  );
  const pause = (
    <Button
      icon={isPaused ? "play" : "pause"}
      disabled={!!whyReadOnly(item.file)}
      onClick={() => paused.onChange(!isPaused || undefined)}
    >
      {isPaused ? "Resume" : "Pause"}
    </Button>
  );
  const except = partOf(props, "except");
  const hasExceptions = tag.except !== undefined;
  const addException = (
    <Button
      look="chip"
      icon="plus"
      title={except.schema.description}
      onClick={() => except.onChange([{ type: "datalayer" }])}
    >
      Add exception
    </Button>
  );
  const summary = (
    <>
      {isPaused && <span class="badge warning">Paused</span>}
      {whenOf(tag) ? `Fires when ${whenOf(tag)}.` : "Has no trigger yet."}
    </>
  );
  return (
    <ItemForm list="tags" item={item} title={title} summary={summary} actions={pause}>
      <Messages place={["paused"]} />
      <WhatCard {...props} />
      <Card title="When it fires" help={partOf(props, "triggers").schema.description}>
        <Triggers {...partOf(props, "triggers")} noun="trigger" joiner="and" extra={!hasExceptions && addException} />
        {hasExceptions && <h3>Except when</h3>}
        {hasExceptions && <Triggers {...except} noun="exception" joiner="or" />}
      </Card>
      <Card
        title="Where it is active"
        help={listOf(tag.urls).length ? "Wherever one rule matches, unless another rules it out." : "On every page."}
      >
        <UrlRules {...partOf(props, "urls")} />
      </Card>
      <ConsentCard {...props} />
      <Card title="Options">
        <FieldSet
          schema={catalog.value.tag}
          value={tag}
          place={[]}
          onChange={props.onChange}
          without={PLACED}
          controls={controls}
        />
      </Card>
    </ItemForm>
  );
}
