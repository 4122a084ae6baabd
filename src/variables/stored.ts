import { withStorage } from "../data-layer/persistence.js";
import { type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import { named } from "./names.js";

export const cookieValue =
  (name: string): Getter =>
  ({ engine }) =>
    engine.host.cookie?.(name);

export const cookieSource: PlaceholderSource = {
  placeholder: "cookie",
  getter(name, context) {
    use(context, "cookies", `cookie:${name}`);
    return context.link(cookieValue, named(context, "cookie", name));
  },
};

export const storedValue =
  (name: string): Getter =>
  ({ engine }) =>
    withStorage(engine.host, (store) => store.getItem(name) ?? undefined);

export const storageSource: PlaceholderSource = {
  placeholder: "storage",
  getter(name, context) {
    use(context, "storage");
    return context.link(storedValue, named(context, "storage", name));
  },
};
