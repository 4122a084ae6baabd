import { type Context, type Plugin, type Use, use } from "../engine/compile/context.js";
import { compileWhere, isCondition } from "../engine/compile/triggers.js";
import type { Getter } from "../engine/types.js";
import type { Filter, Tag, Trigger, Variable } from "../manifest/types.js";
import { PLUGINS } from "../plugins.js";
import { receivedValue } from "../templates/relay/visitor.js";

/** A relay tag is judged twice: the browser picks the occurrences to forward, and the relay has the last word. */

const kindOf = ({ type }: Trigger): string => String(type).toLowerCase();

/** Whether only a page can tell that it has occurred, as with a click. */
const isOnPage = (context: Context, trigger: Trigger): boolean =>
  !isCondition(context, trigger) && !["event", "pageview", "anyof"].includes(kindOf(trigger));

/** Secrets and the author's code stay on the relay, and a page does not see every cookie. */
function needsRelay(context: Context, filter: Filter): boolean {
  const uses = new Set<Use>();
  compileWhere({ ...context, uses, runOn: "relay" }, [filter]);
  return [...uses].some((name) => /^(secret:|cookies$|code$|relay$)/.test(name));
}

function forBrowser(context: Context, trigger: Trigger): Trigger {
  const where = trigger.where?.filter((filter) => !needsRelay(context, filter));
  return { ...trigger, where, triggers: trigger.triggers?.map((child) => forBrowser(context, child)) };
}

/** On the relay, every occurrence is an event with that occurrence's name. */
function forRelay(context: Context, trigger: Trigger): Trigger {
  const kind = kindOf(trigger);
  if (kind === "pageview") return { type: "event", name: "pageView", where: trigger.where };
  if (kind === "anyof") return { ...trigger, triggers: trigger.triggers?.map((child) => forRelay(context, child)) };
  if (!isOnPage(context, trigger)) return trigger;
  const where = trigger.where?.filter((filter) => needsRelay(context, filter));
  return { type: "event", name: kind === "domevent" ? trigger.name : kind, where };
}

const leavesOf = (triggers: Trigger[] = []): Trigger[] =>
  triggers.flatMap((trigger) => (kindOf(trigger) === "anyof" ? leavesOf(trigger.triggers) : trigger));

/** The names under which anyone may send the tag an event. What occurs on a page comes from the container only. */
export const eventNamesOf = ({ triggers }: Tag): string[] =>
  leavesOf(triggers).flatMap((trigger) => {
    const kind = kindOf(trigger);
    return kind === "pageview" ? "pageView" : kind === "event" ? String(trigger.name) : [];
  });

/** The localStorage items that the tag's `persisted` triggers read. */
export const storedItemsOf = ({ triggers, except = [] }: Tag): Use[] =>
  [...triggers, ...except]
    .filter((trigger) => kindOf(trigger) === "persisted" && trigger.storage !== "cookie")
    .map(({ name }): Use => `forward:storage.${name}`);

const vetoesOnPage = (context: Context, trigger: Trigger): boolean =>
  leavesOf([trigger]).some((leaf) => isOnPage(context, leaf));

/** When the container forwards an occurrence for the tag. */
export function browserHalf(context: Context, tag: Tag): Tag {
  const { id, urls, from, until, firingAmount, triggers, except } = tag;
  return {
    ...{ id, urls, from, until, firingAmount },
    triggers: triggers
      .filter((trigger) => !isCondition(context, trigger))
      .map((trigger) => forBrowser(context, trigger)),
    except: except?.filter((trigger) => vetoesOnPage(context, trigger)),
  };
}

export function relayHalf(context: Context, tag: Tag): Tag {
  const isRequest = /^request$/i.test(`${tag.template}`);
  return {
    ...tag,
    ...(isRequest && { template: "webhook", params: { body: {}, ...tag.params } }),
    per: undefined,
    run: undefined,
    triggers: tag.triggers.map((trigger) => forRelay(context, trigger)),
    except: tag.except
      ?.filter((trigger) => !vetoesOnPage(context, trigger))
      .map((trigger) => forRelay(context, trigger)),
  };
}

/** A value that only a page has is read there and forwarded under its placeholder's name. */
function orForwarded(context: Context, name: string, compile: (inner: Context) => Getter): Getter {
  const uses = new Set<Use>();
  const getter = compile({ ...context, uses });
  if (uses.has("code") || !(uses.has("dom") || uses.has("storage"))) {
    use(context, ...[...uses].filter((each) => each !== "dom"));
    return getter;
  }
  use(context, "visitor", `forward:${name}`);
  return context.link(receivedValue, ["values", name]);
}

/** The plug-ins as the relay's half of a tag is compiled with them. */
export const relayPlugins = (): Plugin[] =>
  PLUGINS.map((plugin): Plugin => {
    if ("placeholder" in plugin) {
      const getter = (path: string, context: Context): Getter =>
        orForwarded(context, [plugin.placeholder, path].filter(Boolean).join("."), (inner) =>
          plugin.getter(path, inner),
        );
      return { ...plugin, getter };
    }
    if (!("variable" in plugin)) return plugin;
    const getter = (variable: Variable, context: Context, name: string): Getter =>
      orForwarded(context, `var.${name}`, (inner) => plugin.getter(variable, inner, name));
    return { ...plugin, getter };
  });
