import type { Plain } from "../../../inspector/explain/plain.js";
import type { Entry } from "../../../inspector/explain/types.js";

/** A value that an entry of the timeline had, and that a tag which fires on it can send. */
export interface Offer {
  /** Without its braces. */
  placeholder: string;
  /** The name to send it under. */
  name: string;
  sample: string;
}

const MOST_OFFERS = 60;

const isBranch = (value: Plain): value is Record<string, Plain> => typeof value === "object" && !!value;

/** A list is offered whole. No placeholder can name a key with a brace in it. */
function leavesOf(value: Plain, path: string): [path: string, value: Plain][] {
  if (!isBranch(value) || Array.isArray(value)) return value === undefined || value === null ? [] : [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => (/[{}…]/.test(key) ? [] : leavesOf(inner, `${path}.${key}`)));
}

function ofElement({ text, attributes }: Record<string, Plain>): [string, Plain][] {
  const names: Record<string, string> = { id: "element.id", class: "element.classes", href: "element.href" };
  const given = Object.entries(isBranch(attributes) ? attributes : {}).flatMap(([key, value]): [string, Plain][] => {
    const name = key.startsWith("data-") ? `element.data.${key.slice(5)}` : Object.hasOwn(names, key) && names[key];
    return name ? [[name, value]] : [];
  });
  return text ? [["element.text", text], ...given] : given;
}

function valuesOf({ kind, data, changes = [] }: Entry): [string, Plain][] {
  const fields = isBranch(data) ? data : {};
  if (kind === "state") return changes.flatMap(({ path, after }) => leavesOf(after, `data.${path}`));
  if (kind === "load" || kind === "pageView") {
    const { url, title, state } = fields;
    const page = { url, path: URL.parse(String(url))?.pathname, title };
    return [...leavesOf(page, "page"), ...leavesOf(state, "data")];
  }
  if (kind === "event" || !fields.attributes) return leavesOf({ ...fields, event: undefined }, "event.data");
  const { text: _, attributes: __, inside: ___, ...own } = fields;
  return [...ofElement(fields), ...leavesOf(own, "event.data")];
}

export function offersOf(entry: Entry): Offer[] {
  const values = valuesOf(entry).slice(0, MOST_OFFERS);
  const lastOf = (path: string): string => path.replace(/.*\./, "");
  return values.map(([placeholder, value]) => {
    const isShared = values.some(([other]) => other !== placeholder && lastOf(other) === lastOf(placeholder));
    const name = isShared ? placeholder.replace(/^(event\.)?data\./, "").replaceAll(".", "_") : lastOf(placeholder);
    return { placeholder, name, sample: typeof value === "string" ? value : JSON.stringify(value) };
  });
}
