import type { DataLayer, LiveDataLayer } from "../data-layer/types.js";
import type { ServerTag } from "../engine/compile/server.js";
import { endLife } from "../engine/run.js";
import type { Engine, Run, TagPlan } from "../engine/types.js";
import type { Handlers } from "./handlers.js";
import type { RequestHost } from "./host.js";
import type { Journal } from "./journal.js";
import type { Output } from "./output.js";
import type { RenderOptions } from "./types.js";

/** All that belongs to one request. */
export interface Visit {
  options: RenderOptions;
  host: RequestHost;
  /** Whether markup can be written: the address is sound, and the page is being opened, not fetched ahead. */
  isOpened: boolean;
  /** Whether the request names the origin that the browser has, and no proxy says otherwise. */
  knowsOrigin: boolean;
  inner: LiveDataLayer;
  dataLayer: DataLayer;
  journal: Journal;
  engine?: Engine;
  /** Whether the output has been made. */
  isOver?: boolean;
}

/** A visit while its tags run. */
export interface Rendering {
  visit: Visit;
  output: Output;
  handlers: Handlers;
  /** Whether a tag was written that other headers could have stopped or changed. */
  restsOnHeaders?: boolean;
  /** Whether the server tags are going through what an earlier request has already fired them for. */
  isRepeating?: boolean;
}

export const renderingOf = ({ engine }: Pick<Run, "engine">): Rendering => engine.shared.rendering as Rendering;

/** The tag's plan, with its firings led into the page that its engine renders. */
export function planFor(tag: ServerTag): TagPlan {
  const { plan, markup } = tag;
  if (markup) {
    return {
      ...plan,
      template(context, run) {
        const rendering = renderingOf(run);
        // The browser skips a tag's first firings, so once one is left to it, so are all that follow.
        if (!rendering.output.write(tag, markup, context)) endLife(run);
        else rendering.restsOnHeaders ||= (tag.readsHeaders || !!run.consent) && rendering.visit.host.read.length > 0;
      },
    };
  }
  return {
    ...plan,
    template(context, run) {
      const { output, handlers, visit, isRepeating } = renderingOf(run);
      if (isRepeating) return;
      const given = { ...context, dataLayer: visit.dataLayer };
      const id = String(plan.id);
      output.fired.push(plan.id);
      return handlers.call(
        plan.id,
        () => (plan.template ? plan.template(given, run) : plan.handler?.(given)),
        (finished) => tag.awaited && output.outcomes.set(id, finished || !!output.outcomes.get(id)),
      );
    },
  };
}
