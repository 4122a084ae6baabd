import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Problem } from "../../../authoring/problems.js";
import type { Place } from "../../../manifest/error.js";
import { Message } from "../parts.js";
import type { Item } from "../state/draft.js";
import { problemsByKey } from "../state/store.js";

/** The tag, trigger, variable or settings in the form. */
export const OpenItem = createContext<Item>({ key: 0, file: "", value: undefined });
export const useOpenItem = (): Item => useContext(OpenItem);

/** The problems at a place, and with `deep` also those inside it. */
export function useProblems(place: Place, deep = false): Problem[] {
  return (problemsByKey.value.get(useOpenItem().key) ?? []).filter(
    ({ place: at = [] }) => (deep || at.length === place.length) && place.every((key, index) => at[index] === key),
  );
}

export function Messages({ place, deep, id }: { place: Place; deep?: boolean; id?: string }): VNode | null {
  const problems = useProblems(place, deep);
  if (!problems.length) return null;
  return (
    <div class="messages" id={id}>
      {problems.map((problem) => (
        <Message key={problem.message} problem={problem} />
      ))}
    </div>
  );
}
