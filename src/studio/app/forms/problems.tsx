import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Problem } from "../../../authoring/problems.js";
import type { Place } from "../../../manifest/error.js";
import { Message } from "../parts.js";

/** The problems of the tag or variable in the form. */
export const ItemProblems = createContext<Problem[]>([]);

/** The problems at a place, and with `deep` also those inside it. */
export function useProblems(place: Place, deep = false): Problem[] {
  return useContext(ItemProblems).filter(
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
