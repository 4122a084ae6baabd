import type { VNode } from "preact";
import type { Kind } from "../../protocol.js";
import { openOnArrow } from "../parts.js";
import { kindNamed, labelOf } from "./schema.js";

interface SelectProps {
  label: string;
  id?: string;
  value: string;
  options: (readonly [value: string, label: string, group?: string])[];
  isMenu?: boolean;
  onChange(value: string): void;
}

export function Select({ label, id, value, options, isMenu, onChange }: SelectProps): VNode {
  const groups = new Set(options.map(([, , group]) => group));
  const optionsIn = (group?: string): VNode[] =>
    options
      .filter((option) => option[2] === group)
      .map(([each, words]) => (
        <option key={each} value={each}>
          {words}
        </option>
      ));
  return (
    <select
      id={id}
      aria-label={label}
      value={value}
      onKeyDown={isMenu ? openOnArrow : undefined}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      {[...groups].map((group) =>
        group ? (
          <optgroup key={group} label={group}>
            {optionsIn(group)}
          </optgroup>
        ) : (
          optionsIn()
        ),
      )}
    </select>
  );
}

/** A choice of trigger type, variable type or template. A name that is none of them is offered as it is. */
export function KindSelect({
  kinds,
  value,
  options = [],
  ...rest
}: Omit<SelectProps, "options"> & Partial<SelectProps> & { kinds: Kind[] }): VNode {
  const builtIn = kinds.map(({ name, group }) => [name, labelOf(name), group] as const);
  const known = [...options.filter(([, , group]) => !group), ...builtIn, ...options.filter(([, , group]) => group)];
  const chosen = kindNamed(kinds, value)?.name ?? value;
  const other = known.some(([name]) => name === chosen) ? [] : [[chosen, chosen || "Choose…"] as const];
  return <Select {...rest} value={chosen} options={[...other, ...known]} />;
}
