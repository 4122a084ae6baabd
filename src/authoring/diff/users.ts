import { variablesIn } from "../../manifest/placeholders.js";
import { type Fields, fieldsOf, listOf } from "./plain.js";

/** The tags that read a variable, themselves or through other variables. */
export function usersOf(name: string, { tags, variables }: Fields): Fields[] {
  const names = new Set([name]);
  const reads = (part: unknown): boolean => variablesIn(part).some((read) => names.has(read));
  // A set's iterator also visits what is added on the way.
  for (const _ of names) {
    for (const [other, variable] of Object.entries(fieldsOf(variables))) if (reads(variable)) names.add(other);
  }
  return listOf(tags).map(fieldsOf).filter(reads);
}
