import { keysOf } from "../../data-layer/channels.js";
import type { Manifest, Tag } from "../../manifest/types.js";
import type { Plan, TagPlan } from "../types.js";
import type { Toolchain } from "./context.js";
import { type CompiledTag, compileManifest, isIncluded } from "./manifest.js";
import { isServable, type MarkupKind, markupKindOf, usesOf } from "./sides.js";

export interface ServerTag {
  plan: TagPlan;
  /** Missing for a `runOn: server` tag. */
  markup?: MarkupKind;
  /** The channels of the events without which it cannot fire. */
  events: string[];
  /** The paths that it reads in the state and in an event's data. */
  reads: string[];
  /** Whether it writes `{{event.id}}`. */
  showsId: boolean;
  /** Whether a browser tag names it in `after`. */
  awaited: boolean;
}

/** A manifest as a server needs it. */
export interface ServerPlan extends Omit<Plan, "tags" | "array"> {
  /** The name of the window's array, for the page's stub. */
  arrayName: string | false;
  private: string[];
  /** In priority order. */
  tags: ServerTag[];
}

/** Whether one dotted path is the other, or leads to it. */
export function overlaps(a: string, b: string): boolean {
  const others = keysOf(b);
  return keysOf(a).every((key, index) => key === (others[index] ?? key));
}

/** Compiles the `runOn: server` tags, and the browser tags that a server can write. */
export function compileServer(manifest: Manifest, toolchain: Toolchain): ServerPlan {
  const compile = (wanted: (tag: Tag) => boolean) =>
    compileManifest(manifest, { ...toolchain, onServer: true }, (tag) => tag.runOn !== "relay" && wanted(tag));
  const inBrowser = manifest.tags?.filter((tag) => isIncluded(tag, toolchain.env) && tag.runOn !== "server") ?? [];
  const awaited = new Set(inBrowser.flatMap((tag) => tag.after?.map(String) ?? []));
  // The server would only guess at state that a browser tag goes on to write.
  const setInBrowser = inBrowser.flatMap(({ template, params }) =>
    /^set$/i.test(`${template}`) ? Object.keys(params?.values ?? {}) : [],
  );
  const isDecided = ({ tag, uses }: CompiledTag): boolean =>
    isServable(tag, uses) && !usesOf(uses, "state").some((path) => setInBrowser.some((set) => overlaps(path, set)));

  // Compiled a second time, so that the tags left to the browser leave none of their features behind.
  const decided = new Set(compile((tag) => !!markupKindOf(tag)).tags.flatMap((one) => (isDecided(one) ? one.tag : [])));
  const { plan, tags } = compile((tag) => tag.runOn === "server" || decided.has(tag));

  const describe = ({ tag, plan, uses }: CompiledTag): ServerTag => {
    const markup = markupKindOf(tag);
    const events = tag.triggers.filter(({ type, reverse }) => /^event$/i.test(`${type}`) && !reverse);
    const written = [tag.params, usesOf(uses, "var").map((name) => manifest.variables?.[name])];
    return {
      plan: markup ? { ...plan, template: undefined } : plan,
      markup,
      events: plan.instantly ? [] : events.map(({ name }) => `event.${name}`),
      reads: [...usesOf(uses, "state"), ...usesOf(uses, "eventData")],
      showsId: !!markup && JSON.stringify(written).includes("event.id"),
      awaited: awaited.has(String(tag.id)),
    };
  };
  return {
    identity: plan.identity,
    startEvents: plan.startEvents,
    features: plan.features,
    arrayName: manifest.dataLayer?.array ?? "dataLayer",
    private: manifest.private ?? [],
    tags: tags.map(describe),
  };
}
