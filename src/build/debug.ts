import { basename, extname } from "node:path";
import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { VENDORS } from "../definitions/index.js";
import { type Context, type OptionType, type Plugin, STAGES, use } from "../engine/compile/context.js";
import { likeGtm } from "../engine/compile/gtm.js";
import { compileManifest } from "../engine/compile/manifest.js";
import type { Probes } from "../inspector/probes.js";
import { type ContainerOptions, hashOf } from "./container.js";
import { keyOf, type Makers, probeTags } from "./probes.js";
import { Call, Import } from "./recipe.js";
import { OUTSIDE_VARIABLES } from "./stand-ins.js";

type Observe = NonNullable<ContainerOptions["observe"]>;

const observerPart = (name: string): Import => new Import(ownModule("inspector/observer"), [name]);

/** The same plug-in, whose occurrences or values the recorder also hears. */
function tapped(plugin: Plugin, _: number, plugins: Plugin[]): Plugin {
  if ("variable" in plugin && OUTSIDE_VARIABLES.includes(plugin.variable)) {
    return {
      ...plugin,
      getter: (variable, context, name) =>
        new Call(observerPart("tapVariable"), [plugin.getter(variable, context, name), name]) as never,
    };
  }
  if (!("trigger" in plugin) || !plugin.occurrence) return plugin;
  return {
    ...plugin,
    occurrence(trigger, context) {
      // Only the triggers of tags have probes.
      if (context.place[0] !== "tags") return plugin.occurrence?.(trigger, { ...context, plugins }) as never;
      // An author's own trigger takes plug-ins into the container, and only the built-in ones can go there.
      const inner: Context = "triggers" in trigger ? context : { ...context, plugins };
      return new Call(observerPart("tapOccurrence"), [plugin.occurrence?.(trigger, inner), keyOf(context)]) as never;
    },
  };
}

/** The same option, which notes in `makers` what it compiles to. */
function noted(type: OptionType, makers: Makers): OptionType {
  const noting = { ...type };
  for (const stage of STAGES) {
    noting[stage] = (tag, context) => {
      const part = type[stage]?.(tag, context) ?? false;
      if (part) makers.set(part, [type.option, stage]);
      return part;
    };
  }
  return noting;
}

/** Has a container record what its tags do, and hand the recorder to the module that `viewer` makes a call to. */
export const withRecorder =
  (loaded: Loaded, viewer?: Call): Observe =>
  ({ identity }, { context }) => {
    const { manifest, link, env = "production", importModule, compileHtml, gallery, plugins } = context;
    const makers: Makers = new Map();
    const watched = plugins.map(tapped).map((plugin) => ("option" in plugin ? noted(plugin, makers) : plugin));
    const compiled = compileManifest(manifest, { link, env, importModule, compileHtml, gallery, plugins: watched });
    const probes: Probes = {
      name: basename(loaded.file, extname(loaded.file)),
      env,
      revision: hashOf(JSON.stringify(manifest), env),
      array: manifest.dataLayer?.array ?? "dataLayer",
      likeGtm: likeGtm(context),
      tags: probeTags(compiled, makers, loaded),
      vendors: VENDORS,
    };
    use(context, "navigation");
    return new Call(observerPart("observe"), [{ ...compiled.plan, identity }, probes, viewer]);
  };

export interface InspectorOptions {
  /** An origin. The container then draws nothing, and posts its reports to the parent window at that origin. */
  reportTo?: string;
}

/** The `observe` option for a container that includes the inspector. */
export function withInspector(loaded: Loaded, { reportTo }: InspectorOptions = {}): Observe {
  const viewer = ownModule(`inspector/${reportTo ? "frame" : "overlay"}`);
  return withRecorder(loaded, new Call(new Import(viewer), [reportTo]));
}
