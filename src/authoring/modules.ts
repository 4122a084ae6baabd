import { isPlain } from "../data-layer/values.js";
import { isModulePath } from "../engine/compile/context.js";
import type { Place } from "../manifest/error.js";
import type { Manifest, Tag, Trigger } from "../manifest/types.js";

/** Visits a tag's triggers and exceptions, and the triggers inside them. `place` is the tag's. */
export function eachTrigger(tag: Tag, place: Place, visit: (trigger: Trigger, place: Place) => void): void {
  const visitAll = (triggers: Trigger[] | undefined, here: Place): void =>
    triggers?.forEach((trigger, index) => {
      visit(trigger, [...here, index]);
      visitAll(trigger.triggers, [...here, index, "triggers"]);
    });
  visitAll(tag.triggers, [...place, "triggers"]);
  visitAll(tag.except, [...place, "except"]);
}

/** A key that holds the author's own code: the path of a module, or the code itself. */
export interface OwnCode {
  holder: Record<string, unknown>;
  key: string;
  place: Place;
}

export function ownCodeIn({ tags, variables = {} }: Manifest): OwnCode[] {
  const found: OwnCode[] = [];
  const note = (owner: object, key: string, place: Place, mayBeBuiltIn?: boolean): void => {
    const holder = owner as Record<string, unknown>;
    const value = holder[key];
    if (value === undefined || (mayBeBuiltIn && typeof value === "string" && !isModulePath(value))) return;
    found.push({ holder, key, place: [...place, key] });
  };
  tags.forEach((tag, index) => {
    note(tag, "handler", ["tags", index]);
    note(tag, "template", ["tags", index], true);
    eachTrigger(tag, ["tags", index], (trigger, place) => note(trigger, "type", place, true));
  });
  for (const [name, variable] of Object.entries(variables)) {
    if (!isPlain(variable)) continue;
    note(variable, "module", ["variables", name]);
    note(variable, "template", ["variables", name]);
  }
  return found;
}
