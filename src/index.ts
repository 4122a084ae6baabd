/// <reference lib="dom" preserve="true" />
import { browserHost, HOST_PARTS } from "./browser/index.js";
import { createDataLayer } from "./data-layer/data-layer.js";
import type { DataLayer as DataLayerInterface } from "./data-layer/types.js";
import type { Host } from "./engine/host.js";
import { Manager } from "./engine/manager.js";
import type { Handler } from "./engine/types.js";
import type { Manifest as ManifestOf, Tag as TagOf, Trigger } from "./manifest/types.js";
import type { WrittenManifest as WrittenManifestOf } from "./manifest/written.js";
import { PLUGINS } from "./plugins.js";

export type Manifest = ManifestOf<Handler>;
/** A manifest that may also have named triggers, `any` and `all`. */
export type WrittenManifest = WrittenManifestOf<Handler>;
export type Tag = TagOf<Handler>;
/** D-CAT's names for a tag and a trigger. */
export type ITags = Tag;
export type ITrigger = Trigger;

export interface TagManagerOptions {
  /** Stands in for the window, or for Node's global object. A manager with a host of its own sets no global. */
  host?: Host;
  /** Picks the manifest's environment. Default: `production`. */
  env?: string;
}

function defaultHost(): Host {
  if (typeof window !== "undefined" && window.document) {
    // A program's tests may have put a `location` of their own on the window.
    return browserHost(window, ...Object.values(HOST_PARTS), () => ({ url: () => window.location.href }));
  }
  return {
    global: typeof window === "undefined" ? globalThis : window,
    url: () => globalThis.location?.href ?? "",
    warn: (error, tag) => console.warn("Tagwright", tag ?? "", error),
  };
}

/** Runs a manifest as it is, with every trigger type, variable and template at hand. */
export class TagManager extends Manager {
  constructor(manifest: WrittenManifest, options?: TagManagerOptions);
  /** For a subclass that passes its own arguments on, as in `super(...args)`. */
  constructor(...args: unknown[]);
  constructor(manifest: WrittenManifest, options?: TagManagerOptions) {
    super(manifest, options?.host ?? defaultHost(), PLUGINS, options?.env);
  }
}

export default TagManager;

export type DataLayer = DataLayerInterface;

/** A data layer of its own, with no manager and no global. It persists to the window's storage, if there is one. */
export const DataLayer = class DataLayer {
  constructor() {
    Object.assign(this, createDataLayer(defaultHost()));
  }
} as new () => DataLayerInterface;

/** Gives a manifest in code its types. */
export function defineManifest(manifest: Manifest): Manifest;
export function defineManifest(manifest: WrittenManifest): WrittenManifest;
export function defineManifest(manifest: WrittenManifest): WrittenManifest {
  return manifest;
}

export type { ConsentChoices, DataEvent, Payload, Subscription } from "./data-layer/types.js";
export type { Host } from "./engine/host.js";
export { defineTemplate, type Template, type TemplateContext } from "./engine/own-template.js";
export type { Handler, HandlerContext, Page, VariableContext } from "./engine/types.js";
export type { Filter, Trigger, UrlRule, Variable } from "./manifest/types.js";
export { defineTrigger, type TriggerGenerator } from "./triggers/generator.js";
