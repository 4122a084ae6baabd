import { failPlaceholder, type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";

export const secretValue =
  (name: string): Getter =>
  ({ engine }) =>
    engine.host.secret?.(name);

export const secretSource: PlaceholderSource = {
  placeholder: "secret",
  getter(name, context) {
    if (!name) failPlaceholder(context, "secret", "needs the name of an environment variable. Write {{secret.NAME}}.");
    use(context, `secret:${name}`);
    return context.link(secretValue, name);
  },
};
