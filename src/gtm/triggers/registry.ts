import { triggerDefinition } from "../../definitions/index.js";
import type { Filter, Trigger } from "../../manifest/types.js";
import type { NamedTrigger, TriggerUse, TypedTrigger } from "../../manifest/written.js";
import { folderOf, type GtmCondition, type GtmTrigger } from "../export.js";
import { Findings, Unsupported, whyUnsupported } from "../findings.js";
import { compact } from "../names.js";
import type { Variables } from "../references.js";
import { Settings } from "../settings.js";
import { customEvent } from "./custom-event.js";
import { alwaysHolds, convertFilter } from "./filters.js";
import { convertKind, triggersOf } from "./kinds.js";

/** A trigger of the export. With no `use` it was not imported, and its findings say why. */
export interface Imported {
  findings: Findings;
  use?: TriggerUse;
  /** The name of its event, which is `**` for a pattern. */
  event?: string;
  definition?: TypedTrigger;
}

const filled = (filters: Filter[]): Filter[] | undefined => (filters.length ? filters : undefined);

/** The export's triggers, each converted once and known by its own name. */
export class Triggers {
  readonly #variables: Variables;
  readonly #refused: Map<string, string>;
  readonly #byId: Map<string, GtmTrigger>;
  readonly #names = new Map<GtmTrigger, string>();
  readonly #imported = new Map<string, Imported>();

  /** `refused` holds the manifest's names for the triggers that failed `check`, each with the reason. */
  constructor(variables: Variables, refused: Map<string, string>) {
    this.#variables = variables;
    this.#refused = refused;
    this.#byId = new Map(triggersOf(variables.container).map((trigger) => [trigger.triggerId, trigger]));
    const taken = new Set(["__proto__", ""]);
    for (const trigger of this.#byId.values()) {
      let { name } = trigger;
      for (let number = 2; taken.has(name); number++) name = `${trigger.name} ${number}`.trim();
      taken.add(name);
      this.#names.set(trigger, name);
    }
  }

  withId(id: string): GtmTrigger | undefined {
    return this.#byId.get(id);
  }

  imported(id: string): Imported {
    const known = this.#imported.get(id);
    if (known) return known;
    const imported: Imported = { findings: new Findings() };
    const source = this.#byId.get(id);
    // Noted first, so that a group that holds itself finds nothing to use.
    this.#imported.set(id, imported);
    try {
      const name = source && this.#names.get(source);
      const refusal = name ? this.#refused.get(name) : "the export does not define it";
      if (!source || !name || refusal) throw new Unsupported(refusal);
      const definition = this.#convert(source, imported.findings);
      const event = triggerDefinition(definition.type)?.eventName?.({ ...definition });
      Object.assign(imported, { definition, event, use: { use: name } });
    } catch (error) {
      imported.findings.differs(`The trigger "${source?.name ?? id}" was not imported: ${whyUnsupported(error)}.`);
    }
    return imported;
  }

  /** The manifest's `triggers`: all of the export's own, and the built-in ones that have been asked for. */
  named(): Record<string, NamedTrigger> | undefined {
    const { container } = this.#variables;
    for (const { triggerId } of container.trigger) this.imported(triggerId);
    const entries = [...this.#byId].flatMap(([id, source]) => {
      const { use, definition, findings } = this.#imported.get(id) ?? {};
      const differences = [...(findings?.reasons ?? [])].map((reason) => `Differs: ${reason}`);
      const notes = [source.notes ?? [], differences].flat().join("\n") || undefined;
      return use ? [[use.use, compact({ ...definition, folder: folderOf(container, source), notes })]] : [];
    });
    return entries.length ? Object.fromEntries(entries) : undefined;
  }

  #convert(source: GtmTrigger, findings: Findings): TypedTrigger {
    const { name, type, filter, autoEventFilter } = source;
    const settings = new Settings(source.parameter, this.#variables);
    // An export gives these to types that have no use for them.
    settings.ignore("uniqueTriggerId", "waitForTags", "waitForTagsTimeout", "checkValidation");
    const { where: own = [], ...keys }: Omit<TypedTrigger, "where"> & Pick<Trigger, "where"> =
      type === "TRIGGER_GROUP"
        ? this.#group(settings, findings)
        : (type === "CUSTOM_EVENT" ? customEvent : convertKind)(source, settings);
    findings.absorb(settings.findings, true);
    for (const key of settings.unread()) findings.pause(`The setting "${key}" of "${name}" has no counterpart.`);

    const canBeEnabled = "enabledWhere" in (triggerDefinition(keys.type)?.keys.shape ?? {});
    const enabling = this.#filters(name, autoEventFilter, findings);
    const where = [...own, ...(canBeEnabled ? [] : enabling), ...this.#filters(name, filter, findings)];
    return compact({ ...keys, enabledWhere: canBeEnabled ? filled(enabling) : undefined, where: filled(where) });
  }

  /** A filter that cannot be carried over is left out, and then the trigger's tags must be paused. */
  #filters(name: string, conditions: GtmCondition[], findings: Findings): Filter[] {
    const settings = new Settings({}, this.#variables);
    const filters = conditions.flatMap((condition) => {
      try {
        return alwaysHolds(condition) ? [] : convertFilter(condition, settings);
      } catch (error) {
        findings.pause(`A condition of the trigger "${name}" is left out: ${whyUnsupported(error)}.`);
        return [];
      }
    });
    findings.absorb(settings.findings, true);
    return filters;
  }

  #group(settings: Settings, findings: Findings): Omit<TypedTrigger, "where"> {
    const triggers = settings.list("triggerIds").map((id) => {
      const member = this.imported(id);
      findings.absorb(member.findings);
      if (!member.use) throw new Unsupported("one of its triggers was not");
      return member.use;
    });
    if (!triggers.length) throw new Unsupported("it has no triggers");
    return { type: "gtmTriggerGroup", triggers };
  }
}
