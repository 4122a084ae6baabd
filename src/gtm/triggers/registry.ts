import { hasBraces } from "../../manifest/placeholders.js";
import type { Filter, Tag, Trigger } from "../../manifest/types.js";
import type { GtmCondition, GtmTrigger } from "../export.js";
import { Findings, Unsupported, whyUnsupported } from "../findings.js";
import { entryOf, slugOf } from "../names.js";
import type { Variables } from "../references.js";
import { Settings } from "../settings.js";
import { GROUP_PREFIX, hears, hearsEverything, siteEvents } from "./custom-event.js";
import { alwaysHolds, convertFilter } from "./filters.js";
import { type Kind, kindOf, LISTENERS, triggersOf } from "./kinds.js";
import { anyOf, filtered, unmetReadings, type Way } from "./ways.js";

/** A trigger of the export with no way at all was not imported, and its findings say why. */
export interface Firing {
  ways: Way[];
  findings: Findings;
}

const OTHER_EVENTS = { YOU_TUBE_VIDEO: "gtm.video", TRIGGER_GROUP: "gtm.triggerGroup" };

/** The export's triggers, each converted once. */
export class Triggers {
  /** Tags that raise an event for other tags, by the event's name. */
  readonly helpers = new Map<string, Tag>(LISTENERS);
  readonly #variables: Variables;
  readonly #refused: Map<string, string>;
  readonly #byId: Map<string, GtmTrigger>;
  readonly #firings = new Map<string, Firing>();

  /** `refused` holds the names of the triggers whose conversion failed `check`, each with the reason. */
  constructor(variables: Variables, refused: Map<string, string>) {
    this.#variables = variables;
    this.#refused = refused;
    this.#byId = new Map(triggersOf(variables.container).map((trigger) => [trigger.triggerId, trigger]));
  }

  withId(id: string): GtmTrigger | undefined {
    return this.#byId.get(id);
  }

  #find(id: string): GtmTrigger {
    const trigger = this.#byId.get(id);
    const refusal = trigger ? this.#refused.get(trigger.name) : "the export does not define it";
    if (!trigger || refusal) throw new Unsupported(refusal);
    return trigger;
  }

  #notImported(id: string, error: unknown): string {
    return `The trigger "${this.#byId.get(id)?.name ?? id}" was not imported: ${whyUnsupported(error)}.`;
  }

  firing(id: string): Firing {
    const known = this.#firings.get(id);
    if (known) return known;
    const firing: Firing = { ways: [], findings: new Findings() };
    // Noted first, so that a group that holds itself finds no way.
    this.#firings.set(id, firing);
    try {
      const trigger = this.#find(id);
      const ways = this.#occurrences(trigger, firing.findings);
      const where = this.#filters(trigger, trigger.filter, ways, firing.findings);
      firing.ways = ways.map((way) => ({ ...way, trigger: filtered(trigger.name, way.bare, where) }));
    } catch (error) {
      firing.findings.differs(this.#notImported(id, error));
    }
    return firing;
  }

  /** The vetoes that a blocking trigger makes. It blocks only events that it would have fired on itself. */
  blocking(id: string, ways: Way[], findings: Findings): Trigger[] {
    try {
      const trigger = this.#find(id);
      const settings = new Settings({}, this.#variables);
      const isCustom = trigger.type === "CUSTOM_EVENT";
      const kind = kindOf(trigger);
      if (kind?.isOwn || trigger.type === "TRIGGER_GROUP") {
        const own = this.firing(id);
        const vetoes = own.ways.filter((veto) => ways.some((way) => way.kind?.names[0] === veto.kind?.names[0]));
        if (vetoes.length) findings.absorb(own.findings, true);
        return vetoes.map((veto) => veto.trigger);
      }
      const blocks = (name: string): boolean => (isCustom ? hears(trigger, name, settings) : name === kind?.names[0]);
      const blocked = ways.filter((way) => (way.kind ? blocks(way.kind.names[0]) : isCustom));
      if (!blocked.length) return [];
      const where = this.#filters(trigger, [...trigger.filter, ...trigger.autoEventFilter], blocked, findings);
      const [{ variable = "", ...test } = {}, second] = where;
      if (isCustom && hearsEverything(trigger) && variable && !second && !hasBraces(JSON.stringify(test))) {
        return [{ id: trigger.name, type: "variable", name: variable, ...test }];
      }
      if (blocked.some(({ bare }) => bare.type === "timer")) throw new Unsupported("it cannot block a timer");
      const vetoes = blocked.flatMap((way) => (way.kind ? way.bare : (siteEvents(trigger, settings) ?? [])));
      findings.absorb(settings.findings, true);
      return vetoes.map((veto) => filtered(trigger.name, veto, where));
    } catch (error) {
      findings.pause(this.#notImported(id, error));
      return [];
    }
  }

  /** A filter that cannot be carried over is left out, and then the tag must be paused. */
  #filters({ name }: GtmTrigger, conditions: GtmCondition[], ways: Way[], findings: Findings): Filter[] {
    const settings = new Settings({}, this.#variables);
    settings.hasOwnEvents = ways.every(({ kind }) => !kind);
    const filters = conditions.flatMap((condition) => {
      try {
        return alwaysHolds(condition) ? [] : convertFilter(condition, settings);
      } catch (error) {
        findings.pause(`A condition of the trigger "${name}" is left out: ${whyUnsupported(error)}.`);
        return [];
      }
    });
    findings.absorb(settings.findings, true);
    for (const reason of unmetReadings(settings.findings, ways, this.#variables.container)) findings.pause(reason);
    return filters;
  }

  #occurrences(trigger: GtmTrigger, findings: Findings): Way[] {
    if (trigger.type === "CUSTOM_EVENT") return this.#customEvent(trigger, findings);
    if (trigger.type === "TRIGGER_GROUP") return [this.#group(trigger, findings)];
    const kind = kindOf(trigger);
    if (!kind) throw new Unsupported(`the type ${trigger.type} has no counterpart`);
    const settings = new Settings(trigger.parameter, this.#variables);
    settings.ignore("uniqueTriggerId", "waitForTags", "waitForTagsTimeout", "checkValidation");
    const waits = trigger.parameter.waitForTags === "true";
    const ways = kind.occurrences(settings).map((bare) => ({ trigger: bare, bare, kind, waits }));
    findings.absorb(settings.findings);
    for (const key of settings.unread())
      findings.pause(`The setting "${key}" of "${trigger.name}" has no counterpart.`);

    const onLoad = new Findings();
    const enabled = this.#filters(trigger, trigger.autoEventFilter, ways, onLoad);
    if (onLoad.reads.has("state")) {
      onLoad.differs(
        `What enables "${trigger.name}" is tested each time that it occurs, and not once as the page loads.`,
      );
    }
    findings.absorb(onLoad);
    return ways.map((way) => ({ ...way, bare: filtered(trigger.name, way.bare, enabled) }));
  }

  #customEvent(trigger: GtmTrigger, findings: Findings): Way[] {
    const settings = new Settings({}, this.#variables);
    const bare = siteEvents(trigger, settings);
    findings.absorb(settings.findings, true);
    const googles = [...this.#byId.values()].flatMap((other) => {
      const name = kindOf(other)?.names[0] ?? entryOf(OTHER_EVENTS, other.type);
      if (!name || name.startsWith("gtm.init") || !hears(trigger, name, settings)) return [];
      try {
        return this.#occurrences(other, findings);
      } catch (error) {
        findings.differs(`"${trigger.name}" no longer hears ${name}: ${whyUnsupported(error)}.`);
        return [];
      }
    });
    return [...(bare ? [{ trigger: bare, bare }] : []), ...googles];
  }

  /** A group is a tag of its own that waits for every member, and raises an event once. */
  #group({ triggerId, name, parameter }: GtmTrigger, findings: Findings): Way {
    const ids = new Settings(parameter, this.#variables).list("triggerIds");
    const triggers = [...new Set(ids)].map((id): Trigger => {
      const member = this.firing(id);
      findings.absorb(member.findings);
      if (!member.ways.length) throw new Unsupported("one of its triggers was not");
      const repeats = ids.filter((each) => each === id).map(() => anyOf(member.ways, true));
      return repeats.length > 1 ? { type: "sequence", triggers: repeats } : anyOf(member.ways, true);
    });
    if (!triggers.length) throw new Unsupported("it has no triggers");
    const event = `${GROUP_PREFIX}${slugOf(`${triggerId} ${name}`)}`;
    const params = { event };
    this.helpers.set(event, {
      id: `group-${slugOf(name)}`,
      name,
      triggers,
      firingAmount: 1,
      consent: [],
      template: "push",
      params,
    });
    const bare = { type: "event", name: event };
    const kind: Kind = { names: ["gtm.triggerGroup", event], occurrences: () => [bare] };
    return { trigger: bare, bare, kind };
  }
}
