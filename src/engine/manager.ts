import type { DataLayer } from "../data-layer/types.js";
import { copy, equal } from "../data-layer/values.js";
import { linkNow } from "../manifest/match.js";
import type { Manifest, Tag } from "../manifest/types.js";
import type { WrittenManifest } from "../manifest/written.js";
import { at, type Plugin } from "./compile/context.js";
import { byPriority, type Compiled, compileManifest, isIncluded } from "./compile/manifest.js";
import { resolveNames, withNames } from "./compile/names.js";
import { compileTag } from "./compile/tag.js";
import { needPageViews } from "./compile/triggers.js";
import { dispose } from "./dispose.js";
import { pageAt } from "./engine.js";
import type { Host } from "./host.js";
import { asIfLive } from "./replay.js";
import { connect, type Play, playBacklog, render } from "./start.js";
import type { Engine, Handler, TagPlan } from "./types.js";

type Tags = Tag<Handler>[];

/** D-CAT's interface to an engine. The constructor and each navigation call the methods that a subclass may override. */
export class Manager {
  /** The active tags, in the order in which they start. */
  tags: Tags;
  /** With its named triggers written into the tags that use them. */
  readonly manifest: Manifest<Handler>;
  readonly #names: WrittenManifest["triggers"];
  readonly #host: Host;
  readonly #compiled: Compiled;
  readonly #all: Tags;
  readonly #plans: WeakMap<object, TagPlan>;
  /** Tags that an override made, such as copies. Known by their id, they keep their count across navigations. */
  readonly #added = new Map<Tag["id"], TagPlan>();
  /** Until `render`: each tag as it was when compiled, since an override may change one in place. */
  readonly #written = new Map<object, object>();
  #engine?: Engine;
  #phase: "made" | "rendered" | "disposed" = "made";
  #connectedAt = 0;
  #play?: Play;

  constructor(written: WrittenManifest<Handler>, host: Host, plugins: Plugin[], env?: string) {
    const [manifest, compiled] = withNames(written, plugins, (plain): [Manifest<Handler>, Compiled] => [
      plain,
      compileManifest(plain, { link: linkNow, plugins, env, keepSource: true }),
    ]);
    this.manifest = manifest;
    this.#names = written.triggers;
    this.#host = host;
    this.#compiled = compiled;
    this.#plans = new WeakMap(this.#compiled.tags.map(({ tag, plan }) => [tag, plan]));
    this.#all = manifest.tags.filter((tag) => this.#plans.has(tag));
    for (const tag of this.#all) this.#written.set(tag, copy(tag));
    this.tags = [...this.#all];
    this.initializeDataLayer();
    this.#applyRules();
  }

  /** The state tree and its events. */
  get dataLayer(): DataLayer {
    return this.#connect().dataLayer;
  }

  /** Creates the data layer, or joins the one that is there, and raises the start events. */
  initializeDataLayer(): void {
    this.#connect();
  }

  /** Keeps in `tags` those whose URL rules match the current address. An override may return others in their place. */
  // biome-ignore lint/suspicious/noConfusingVoidType: an override that returns nothing must type-check.
  filterTagsOnUrl(tags: Tags = this.#all): Tags | void {
    const page = this.#engine?.page() ?? pageAt(this.#host.url());
    this.tags = tags.filter((tag) => {
      const { match } = this.#planOf(tag);
      return isIncluded(tag, this.#compiled.context.env) && (!match || match(page));
    });
    return this.tags;
  }

  /** Puts the tags into `tags`, priority 1 first. An override may return another order. */
  // biome-ignore lint/suspicious/noConfusingVoidType: an override that returns nothing must type-check.
  sortTagsOnPriority(tags: Tags = this.tags): Tags | void {
    this.tags = [...tags].sort(byPriority);
    return this.tags;
  }

  /** Gives each active tag its generator. Events from before this call count. */
  render(): void {
    if (this.#phase !== "made") return;
    const engine = this.#connect();
    const lost = (engine.core.history[0]?.time ?? 0) - this.#connectedAt - 1;
    // Here, so that a mistake in a tag that was changed or added since is thrown to the caller.
    for (const tag of [...this.#all, ...this.tags]) this.#planOf(tag);
    this.#written.clear();
    this.#phase = "rendered";
    render(engine, this.#play);
    if (lost > 0) engine.core.report(Error(`Dropped the oldest ${lost} steps: too many waited for render()`));
  }

  /** Removes every listener and timer of this manager. The data layer stays, for the page and other managers. */
  dispose(): void {
    if (this.#phase === "made" && this.#engine) this.#engine.core.waiting--;
    this.#phase = "disposed";
    if (this.#engine) dispose(this.#engine);
  }

  #connect(): Engine {
    if (this.#engine) return this.#engine;
    const { plan, context } = this.#compiled;
    // An override can add any tag at any navigation, so navigation is followed whatever the manifest's tags need.
    needPageViews(context);
    const engine = connect({ ...plan, features: [] }, this.#host);
    const running = new Set<string>();
    let { url } = engine.page();

    engine.select = () => {
      if (url !== engine.page().url || running.size) this.#applyRules();
      url = engine.page().url;
      const plans = this.tags.map((tag) => this.#planOf(tag));
      for (const [name, feature] of context.features) {
        if (!running.has(name)) engine.core.guard(() => feature(engine));
        running.add(name);
      }
      return plans;
    };
    this.#engine = engine;
    this.#connectedAt = engine.core.history.at(-1)?.time ?? 0;
    const hasQueue = engine.backlog.length > 0;
    playBacklog(engine);
    if (hasQueue) this.#play = asIfLive(engine, this.#connectedAt, engine.core.history.at(-1)?.time ?? 0);
    return engine;
  }

  #applyRules(): void {
    const keep = (result: unknown): void => {
      if (Array.isArray(result)) this.tags = result;
    };
    keep(this.filterTagsOnUrl([...this.#all]));
    keep(this.sortTagsOnPriority(this.tags));
  }

  #planOf(tag: Tag<Handler>): TagPlan {
    if (this.#written.has(tag) && !equal(tag, this.#written.get(tag))) {
      this.#plans.set(tag, this.#compile(tag));
      this.#written.set(tag, copy(tag));
    }
    let plan = this.#plans.get(tag) ?? this.#added.get(tag.id);
    if (!plan) {
      plan = this.#compile(tag);
      this.#added.set(tag.id, plan);
    }
    return plan;
  }

  #compile(tag: Tag<Handler>): TagPlan {
    const awaited = this.manifest.tags.some(({ after }) => after?.map(String).includes(String(tag.id)));
    const { context } = this.#compiled;
    const [plain = tag] = resolveNames({ triggers: this.#names, tags: [tag] }, context.plugins).manifest.tags;
    return compileTag(at(context, "tags", String(tag.id)), plain, awaited);
  }
}
