/**
 * A form's fields, and a document's named forms and images, hide the properties whose names they have: `form.id` may
 * be an `<input>`. This reads past them.
 */
export const builtIn = <T extends object, Name extends keyof T>(node: T, name: Name): T[Name] =>
  Reflect.get(Object.getPrototypeOf(node) ?? node, name, node) as T[Name];

export const attributeOf = (element: Element, name: string): string | null =>
  builtIn(element, "getAttribute").call(element, name);

/** By kind and not by class, so that an element made in a frame counts. */
export const isElement = (value: unknown): value is Element => builtIn(Object(value), "nodeType") === 1;

export const matches = (value: unknown, selector: string): boolean =>
  isElement(value) && builtIn(value, "matches").call(value, selector);

export const closest = (element: Element, selector: string): Element | null =>
  builtIn(element, "closest").call(element, selector);

export const selectAll = (root: ParentNode, selector: string): Element[] => [
  ...builtIn(root, "querySelectorAll").call(root, selector),
];
