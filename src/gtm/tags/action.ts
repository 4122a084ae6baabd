import type { Settings } from "../settings.js";

/** What a tag does. Params with no value are left out later. */
export interface Action {
  template: string;
  params: Record<string, unknown>;
  /** Whether it runs a template that sets the visitor's consent. */
  setsConsent?: boolean;
}

/** `id` is the tag's id in the manifest. */
export type TagType = (settings: Settings, id: string) => Action;

/** Objects and placeholders of objects as one param: the only one, or a list in which a later one wins. */
export function layered(...layers: unknown[]): unknown {
  const given = layers.filter(
    (layer) => layer && (typeof layer !== "object" || Object.values(layer).some((value) => value !== undefined)),
  );
  if (given.length < 2) return given[0];
  const isPlainOnly = given.every((layer) => typeof layer === "object");
  return isPlainOnly ? Object.assign({}, ...given.map((layer) => JSON.parse(JSON.stringify(layer)))) : given;
}
