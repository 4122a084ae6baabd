import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Icon, openOnArrow } from "../parts.js";
import { BUILT_IN, eventOffers, manifestOffers, type Offers } from "./placeholders.js";

const groupsOf = (offers: Offers): VNode[] =>
  Object.entries(offers)
    .filter(([, names]) => names.length)
    .map(([group, names]) => (
      <optgroup key={group} label={group}>
        {names.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </optgroup>
    ));

interface InsertMenuProps {
  /** That of the field. */
  label: string;
  /** Further choices, which are no placeholders. */
  others?: [value: string, words: string][];
  onPick(name: string): void;
}

export function InsertMenu({ label, others = [], onPick }: InsertMenuProps): VNode {
  // A form has many fields and a manifest hundreds of variables, so a menu lists them only once it is reached for.
  const [isReached, setReached] = useState(false);
  const reach = (): void => setReached(true);
  const builtIn = useMemo(() => groupsOf(BUILT_IN), []);
  return (
    <span class="insert" title="Insert a placeholder">
      <Icon name="braces" />
      <select
        aria-label={`Insert a placeholder in ${label}`}
        onFocus={reach}
        onPointerEnter={reach}
        onBlur={() => setReached(false)}
        onKeyDown={openOnArrow}
        onChange={({ currentTarget: menu }) => {
          onPick(menu.value);
          menu.value = "";
        }}
      >
        <option value="">Insert a placeholder</option>
        {groupsOf(eventOffers())}
        {builtIn}
        {isReached && groupsOf(manifestOffers())}
        {others.map(([value, words]) => (
          <option key={value} value={value}>
            {words}
          </option>
        ))}
      </select>
    </span>
  );
}
