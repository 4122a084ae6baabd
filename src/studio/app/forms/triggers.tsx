import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Fields, fieldsOf } from "../../../authoring/diff/plain.js";
import { triggerDefinition } from "../../../definitions/index.js";
import { OPERATORS } from "../../../manifest/match.js";
import { hasBraces } from "../../../manifest/placeholders.js";
import { OPERATOR_WORDS } from "../../../manifest/words.js";
import { withKey, withKeyRenamed } from "../../ordered.js";
import { Help } from "../parts.js";
import { catalog } from "../state/store.js";
import { Control, type Controls, FieldSet, Rows } from "./fields.js";
import { TextInput } from "./inputs.js";
import { Messages } from "./problems.js";
import { type FieldProps, isOn, kindNamed, knownTo, propertiesOf } from "./schema.js";
import { KindSelect, Select } from "./selects.js";

type Props = Omit<FieldProps, "schema">;
type Operator = (typeof OPERATORS)[number];

const COMPARISONS = OPERATORS.flatMap((name) =>
  OPERATOR_WORDS[name].slice(0, 2).map((words, index) => [`${name} ${index}`, words] as const),
);

/** A test as one sentence: what is tested, how, and against what. Further operators are fields below it. */
function Comparison({
  schema,
  value,
  place,
  onChange,
  subject,
  example,
}: FieldProps & { subject: string; example: Fields }): VNode {
  const match = fieldsOf(value);
  const properties = propertiesOf(schema);
  const [chosen, choose] = useState<Operator>(Object.hasOwn(match, subject) && match[subject] ? "exists" : "value");
  const written = OPERATORS.filter((name) => match[name] !== undefined);
  const operator = written.includes(chosen) ? chosen : (written[0] ?? chosen);
  const reversed = isOn(match.reverse) !== (operator === "exists" && !isOn(match.exists ?? true));
  const order = ["type", ...Object.keys(properties)];
  const part = (key: string, blank?: string) => ({
    schema: properties[key] ?? {},
    value: match[key],
    place: [...place, key],
    onChange(next: unknown) {
      choose(operator);
      onChange(withKey(match, key, next ?? blank, order));
    },
  });

  const compare = (picked: string): void => {
    const [name, index] = picked.split(" ") as [Operator, string];
    const old = operator === "exists" ? undefined : match[operator];
    const operand = name === "exists" ? index === "0" : name === "in" ? old && [old].flat() : [old].flat()[0];
    const next = withKey(withKeyRenamed(match, operator, name), name, operand, order);
    choose(name);
    onChange(withKey(next, "reverse", (name !== "exists" && index === "1") || undefined, order));
  };
  return (
    <>
      <div class="line sentence">
        <TextInput
          {...part(subject)}
          label={subject === "name" ? "Name" : "Placeholder"}
          example={example[subject]}
          withMenu={hasBraces(String(example[subject]))}
        />
        <Select label="Comparison" value={`${operator} ${+reversed}`} options={COMPARISONS} onChange={compare} />
        {operator !== "exists" && <Control {...part(operator)} label="Value" />}
      </div>
      <Messages place={[...place, subject]} />
      <Messages place={[...place, "reverse"]} />
      {operator === "exists" && <Messages place={[...place, "exists"]} />}
      <FieldSet
        schema={schema}
        value={match}
        place={place}
        onChange={onChange}
        without={["type", "id", "reverse", subject, operator, ...OPERATORS.filter((name) => !written.includes(name))]}
      />
    </>
  );
}

function Filters(props: Props): VNode {
  const row = (filter: Props, remove: VNode): VNode => (
    <div class="line box">
      <div class="stack">
        <Comparison
          {...filter}
          schema={catalog.value.filter}
          subject="variable"
          example={{ variable: "{{event.data.value}}" }}
        />
        <Messages place={filter.place} />
      </div>
      {remove}
    </div>
  );
  return (
    <>
      <Rows {...props} noun="filter" blank={{ variable: "" }} joiner="and" row={row} />
      <Messages place={props.place} />
    </>
  );
}

function TriggerBox({ value, place, onChange, remove }: Props & { remove: VNode }): VNode {
  const trigger = fieldsOf(value);
  const { triggers: kinds, ownTrigger } = catalog.value;
  const builtIn = kindNamed(kinds, trigger.type);
  const { schema, summary, example, isCondition, name } = builtIn ?? ownTrigger;
  const { inner, offersReverse } = triggerDefinition(name) ?? {};
  const controls: Controls = {
    where: (props) => <Filters {...props} />,
    triggers: (props) => <Triggers {...props} noun="trigger" joiner="and" {...inner} />,
  };
  const changeType = (type: string): void => {
    const next = kindNamed(kinds, type) ?? ownTrigger;
    // An event's name means nothing as a state path or a cookie.
    onChange({ type, ...knownTo(next.schema, withKey(trigger, "name", undefined)) });
  };
  const shared = { schema, value, place, onChange };
  const canReverse = offersReverse || trigger.reverse !== undefined;
  return (
    <div class="box stack">
      <div class="line centered">
        <KindSelect
          label="Trigger type"
          kinds={kinds}
          value={String(trigger.type ?? "")}
          options={builtIn ? [[ownTrigger.name, "Your own trigger", "Code"]] : []}
          onChange={changeType}
        />
        <Help text={summary} />
        {remove}
      </div>
      <Messages place={place} />
      {builtIn ? (
        <Messages place={[...place, "type"]} />
      ) : (
        <Control
          label="Module"
          schema={{ type: "string" }}
          value={trigger.type}
          place={[...place, "type"]}
          onChange={(type) => onChange({ ...trigger, type: type ?? "" })}
        />
      )}
      {isCondition ? (
        <Comparison key={name} {...shared} subject="name" example={example} />
      ) : (
        <FieldSet
          key={name}
          {...shared}
          without={["type", "id", ...(canReverse ? [] : ["reverse"])]}
          always={["selector"]}
          examples={example}
          controls={controls}
        />
      )}
    </div>
  );
}

export function Triggers({
  noun,
  joiner,
  ...props
}: Props & { noun: string; joiner: string; extra?: VNode | false }): VNode {
  const row = (trigger: Props, remove: VNode): VNode => <TriggerBox {...trigger} remove={remove} />;
  return (
    <>
      <Rows {...props} noun={noun} joiner={joiner} blank={{ type: "event" }} row={row} />
      <Messages place={props.place} />
    </>
  );
}

const RULES = [
  ["path", "On the path"],
  ["path reverse", "Not on the path"],
  ["url", "Address matches"],
  ["url reverse", "Address does not match"],
] as const;

export function UrlRules(props: Props): VNode {
  const { urlRule } = catalog.value;
  const row = ({ value, place, onChange }: Props, remove: VNode): VNode => {
    const rule = fieldsOf(value);
    const key = rule.url === undefined ? "path" : "url";
    const change = (picked: string): void => {
      const [next = key, reverse] = picked.split(" ");
      onChange(withKey(withKeyRenamed(rule, key, next), "reverse", !!reverse || undefined));
    };
    return (
      <>
        <div class="line">
          <Select
            label="Kind of URL rule"
            value={isOn(rule.reverse) ? `${key} reverse` : key}
            options={[...RULES]}
            onChange={change}
          />
          <div class="stack tight">
            <TextInput
              label={key === "path" ? "Path" : "Address pattern"}
              schema={{ type: "string" }}
              value={rule[key]}
              place={[...place, key]}
              onChange={(text) => onChange({ ...rule, [key]: text ?? "" })}
            />
            <Messages place={place} deep />
            {!rule[key] && <Help text={propertiesOf(urlRule)[key]?.description} />}
          </div>
          {remove}
        </div>
        <FieldSet schema={{}} value={rule} place={place} onChange={onChange} without={[key, "reverse"]} />
      </>
    );
  };
  return (
    <>
      <Rows {...props} noun="URL rule" blank={{ path: "" }} row={row} />
      <Messages place={props.place} />
    </>
  );
}
