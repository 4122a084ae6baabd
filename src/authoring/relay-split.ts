import { definitionNamed, isCondition, TEMPLATES, triggerDefinition } from "../definitions/index.js";
import { type Context, type Plugin, type Use, use } from "../engine/compile/context.js";
import { compileWhere } from "../engine/compile/triggers.js";
import type { Getter } from "../engine/types.js";
import type { Filter, Tag, Trigger, Variable } from "../manifest/types.js";
import { PLUGINS } from "../plugins.js";
import { receivedValue } from "../templates/relay/visitor.js";

/** A relay tag is judged twice: the browser picks the occurrences to forward, and the relay has the last word. */

const isChoice = ({ type }: Trigger): boolean => !!triggerDefinition(type)?.isChoice;

/** Whether only a page can tell that it has occurred, as with a click. */
const isOnPage = (trigger: Trigger): boolean =>
  !isCondition(trigger) && !triggerDefinition(trigger.type)?.sides.includes("relay");

function eventNameOf(trigger: Trigger): string {
  const definition = triggerDefinition(trigger.type);
  return String(definition?.eventName?.({ ...trigger }) ?? definition?.name);
}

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
  if (isCondition(trigger)) return trigger;
  if (isChoice(trigger)) return { ...trigger, triggers: trigger.triggers?.map((child) => forRelay(context, child)) };
  const where = isOnPage(trigger) ? trigger.where?.filter((filter) => needsRelay(context, filter)) : trigger.where;
  return { type: "event", name: eventNameOf(trigger), where };
}

const leavesOf = (triggers: Trigger[] = []): Trigger[] =>
  triggers.flatMap((trigger) => (isChoice(trigger) ? leavesOf(trigger.triggers) : trigger));

/** The names under which anyone may send the tag an event. What occurs on a page comes from the container only. */
export const eventNamesOf = ({ triggers }: Tag): string[] =>
  leavesOf(triggers).flatMap((trigger) => (isCondition(trigger) || isOnPage(trigger) ? [] : eventNameOf(trigger)));

const withInner = (trigger: Trigger): Trigger[] => [
  trigger,
  ...[...(trigger.triggers ?? []), ...(trigger.where ?? []).flatMap(({ holds }) => holds ?? [])].flatMap(withInner),
];

/** What the tag's triggers read in the page, beyond their placeholders. */
export const forwardedForTriggers = ({ triggers, except = [] }: Tag): Use[] =>
  [...triggers, ...except]
    .flatMap(withInner)
    .flatMap((trigger) => triggerDefinition(trigger.type)?.forwards?.({ ...trigger }) ?? [])
    .map((name): Use => `forward:${name}`);

const vetoesOnPage = (trigger: Trigger): boolean => leavesOf([trigger]).some(isOnPage);

/** When the container forwards an occurrence for the tag. */
export function browserHalf(context: Context, tag: Tag): Tag {
  const { id, urls, from, until, firingAmount, cooldown, triggers, except } = tag;
  // The browser keeps the cooldown, which must not start for a round that a condition will stop.
  const isJudgedFirst = (trigger: Trigger): boolean =>
    cooldown !== undefined && isCondition(trigger) && !needsRelay(context, { variable: "", holds: trigger });
  return {
    ...{ id, urls, from, until, firingAmount, cooldown },
    triggers: triggers
      .filter((trigger) => !isCondition(trigger) || isJudgedFirst(trigger))
      .map((trigger) => (isCondition(trigger) ? trigger : forBrowser(context, trigger))),
    except: except?.filter((trigger) => vetoesOnPage(trigger) || isJudgedFirst(trigger)),
  };
}

export function relayHalf(context: Context, tag: Tag): Tag {
  return {
    ...tag,
    ...definitionNamed(TEMPLATES, tag.template)?.onRelay?.(tag.params),
    per: undefined,
    cooldown: undefined,
    run: undefined,
    triggers: tag.triggers.map((trigger) => forRelay(context, trigger)),
    except: tag.except?.filter((trigger) => !vetoesOnPage(trigger)).map((trigger) => forRelay(context, trigger)),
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
