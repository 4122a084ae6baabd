import { type Branch, isBranch } from "../../data-layer/values.js";
import { decode } from "../../engine/url-rules.js";
import { isPresent } from "../../manifest/match.js";
import type { Received, ResolvedSettings } from "../../manifest/relay.js";
import { hashAs, kindOfField } from "../hashing.js";

/** A field's new value, or nothing to take it out. */
type Change = (value: unknown, key: string) => unknown;

const removed: Change = () => undefined;

const hashed: Change = (value, key) => {
  if (Array.isArray(value)) return value.map((item) => hashed(item, key));
  if (!isBranch(value)) return hashAs(kindOfField(key), value);
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, hashed(child, name)]));
};

/** Changes all that lies at or under a path. It looks into lists, and a dotted key counts as the path that it spells. */
function changeAt(node: unknown, path: string[], change: Change): void {
  if (!isBranch(node)) return;
  for (const [key, child] of Object.entries(node)) {
    const keys = key.split(".");
    if (!keys.every((each, index) => index >= path.length || path[index] === each || path[index] === "*")) {
      if (Array.isArray(node)) changeAt(child, path, change);
    } else if (keys.length < path.length) changeAt(child, path.slice(keys.length), change);
    else if (isPresent(child)) {
      const value = change(child, keys.at(-1) ?? key);
      if (value === undefined) delete (node as Branch)[key];
      else (node as Branch)[key] = value;
    }
  }
}

/** Leaves the rest of the address exactly as it was. A route in the hash may have a query of its own. */
const changeQuery = (url: string, name: string, change: Change): string =>
  url.replace(/(^[^?#]*|#[^?]*)\?([^#]*)/g, (_, start: string, query: string) => {
    const pairs = query.split("&").flatMap((pair) => {
      const [key = "", ...value] = pair.split("=");
      if (name !== "*" && decode(key) !== name) return pair;
      const next = change(decode(value.join("=").replaceAll("+", " ")), decode(key));
      return next === undefined ? [] : `${key}=${next}`;
    });
    return pairs.length ? `${start}?${pairs.join("&")}` : start;
  });

/** Applies `relay.remove` and `relay.hash` to an event, in place. */
export function createScrubber({ remove, hash }: ResolvedSettings): (event: Received) => void {
  const rules = [...remove.map((field) => [field, removed] as const), ...hash.map((field) => [field, hashed] as const)];
  return ({ data, state, values, cookies, visitor, page }) => {
    // A push puts its fields in both the event and the state, so a plain path means both.
    const roots = [data, state, values, { event: { data }, data: state, cookie: cookies, visitor, page }];
    for (const [field, change] of rules) {
      for (const root of roots) changeAt(root, field.split("."), change);
      page.url ??= "";
      // The address before this one is the referrer or an earlier page's own, so it goes the way of either.
      const previous = values?.["page.previous"];
      if (values && /^page\.(url|referrer)$/.test(field)) changeAt(values, ["page", "previous"], change);
      if (!field.startsWith("query.")) continue;
      page.url = changeQuery(page.url, field.slice(6), change);
      page.referrer &&= changeQuery(page.referrer, field.slice(6), change);
      if (values && typeof previous === "string")
        values["page.previous"] = changeQuery(previous, field.slice(6), change);
    }
  };
}
