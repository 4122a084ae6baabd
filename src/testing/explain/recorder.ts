import type { Probes, TagProbe, TriggerProbe } from "../../build/debug/probes.js";
import type { DataEvent, Step } from "../../data-layer/types.js";
import { consentState } from "../../engine/consent.js";
import type { NavigationKind } from "../../engine/host.js";
import type { Engine, Getter, HandlerContext, Run, Scope } from "../../engine/types.js";
import { checkDates, checkFilters } from "./checks.js";
import { explain, whyNot } from "./explain.js";
import type { Attempt } from "./firings.js";
import { messageOf, toPlain } from "./plain.js";
import {
  append,
  causeOf,
  currentStep,
  type Draft,
  describeInteraction,
  describeStep,
  keepLatest,
  placeOf,
} from "./timeline.js";
import type { Check, Decision, Entry, Explanation, Outcome, Report } from "./types.js";

const MOST_ERRORS = 5;
const MOST_EVENT_NAMES = 1000;

/** Types whose occurrences are made of others, or have an entry already. */
const HAVE_NO_ENTRY = ["anyOf", "sequence", "instantly", "custom", "event", "pageView"];

/** The latest occurrence that reached a trigger. */
export interface Hearing {
  entry: number;
  /** The number of the tag's round. */
  round: number;
  filters: Check[];
  /** Why the tag was deaf to it, if it was. */
  ignored?: string;
}

/** All that is known of one tag. */
export interface TagRecord {
  probe: TagProbe;
  run?: Run;
  rounds: number;
  fired: number;
  /** The page view of its latest firing. */
  view?: number;
  outcomes: Outcome[];
  /** Firings on their way to the handler. */
  pending: Set<Attempt>;
  errors: string[];
  /** Its latest error, unless it has fired since. */
  failure?: string;
  heard: Map<TriggerProbe, Hearing>;
}

/** What a viewer can follow, or take over. */
export interface Hooks {
  /** Every feature has started, and no tag has yet. */
  started?(): void;
  /** There is something new to show. */
  changed?(): void;
  step?(entry: Entry, step: Step): void;
  navigated?(kind: NavigationKind): void;
  consent?(): void;
  heard?(trigger: TriggerProbe, event: DataEvent, entry: Entry): void;
  called?(tag: TagRecord, context: HandlerContext, outcome: Outcome): void;
  /** A handler has written to the state. */
  wrote?(tag: string): void;
  failed?(tag: string, message: string): void;
  variable?(name: string, value: unknown): void;
}

/** Follows one engine through its plug-in seams, and changes nothing of what it does. */
export class Recorder {
  readonly engine: Engine;
  readonly probes: Probes;
  readonly tags = new Map<string, TagRecord>();
  readonly timeline: Entry[] = [];
  /** The latest entry of each event's name. */
  readonly events = new Map<string, number>();
  readonly hooks: Hooks[] = [];
  /** A scenario's stand-ins for variables and for handlers. */
  variables = new Map<string, unknown>();
  readonly stubs = new Map<string, () => unknown>();
  /** The engine as explanations read it: a variable's fault is not reported again each time that it is shown. */
  readonly quiet: Engine;
  /** The tag whose handler queued the work in hand. */
  by?: string;
  /** The tag whose handler is running. */
  calling?: string;
  /** The tag whose writes to the state have yet to be published. */
  #writer?: string;
  /** The latest entry, for as long as its task lasts. */
  open?: Entry;
  readonly #triggers = new Map<string, [TagRecord, TriggerProbe]>();
  readonly #byEvent = new Map<string | undefined, TagRecord[]>();
  #latest?: unknown;
  #interaction?: [subject: unknown, entry: Entry];

  constructor(engine: Engine, probes: Probes) {
    this.engine = engine;
    this.probes = probes;
    const guard = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch {}
    };
    const core = Object.assign(Object.create(engine.core), { guard });
    this.quiet = Object.assign(Object.create(engine), { core, host: { ...engine.host } });

    for (const probe of probes.tags) {
      const tag: TagRecord = {
        probe,
        rounds: 0,
        fired: 0,
        outcomes: [],
        pending: new Set(),
        errors: [],
        heard: new Map(),
      };
      this.tags.set(probe.id, tag);
      for (const trigger of allTriggers(probe)) this.#triggers.set(trigger.key, [tag, trigger]);
      for (const {
        type,
        source: { name },
        condition,
      } of allTriggers({ ...probe, except: [] })) {
        if (type === "event" && !condition) this.#byEvent.set(name, [...(this.#byEvent.get(name) ?? []), tag]);
      }
    }
  }

  /** Calls one hook of every viewer. A viewer's fault must not reach the page's tags. */
  tell<Name extends keyof Hooks>(name: Name, ...args: Parameters<NonNullable<Hooks[Name]>>): void {
    for (const hooks of this.hooks) {
      try {
        (hooks[name] as ((...all: unknown[]) => void) | undefined)?.(...args);
      } catch (error) {
        console.warn("Tagwright inspector", error);
      }
    }
  }

  start(): void {
    const { engine } = this;
    const { core, host } = engine;
    let url = host.url();
    this.add({
      kind: "load",
      name: "Page load",
      detail: placeOf(url),
      data: toPlain({ url, state: engine.core.state }),
    });

    const stop = host.onNavigate?.((kind) => {
      if (url === host.url() && kind !== "restore") return;
      const data = { from: url, to: host.url() };
      url = data.to;
      this.tell("navigated", kind);
      this.add({
        kind: "navigation",
        name: kind === "restore" ? "Back to page" : "Navigation",
        detail: placeOf(url),
        data,
      });
    });
    if (stop) engine.on("dispose", stop);
    engine.on("pageView", () => {
      const data = { url: host.url(), title: host.window?.document.title };
      this.add({ kind: "pageView", name: "Page view", detail: placeOf(data.url), data });
    });
    for (const channel of ["state.**", "event.**"]) engine.on(channel, (event?: DataEvent) => this.#noteStep(event));
    engine.on("consent", () => this.#noteConsent());

    const { report, write } = core;
    core.write = (...args) => {
      this.#writer = this.calling ?? this.#writer;
      if (this.calling !== undefined) this.tell("wrote", this.calling);
      write(...args);
    };
    core.report = (error, id, cause) => {
      const tag = this.tags.get(String(id));
      if (tag) {
        tag.failure = messageOf(error);
        keepLatest(tag.errors, tag.failure, MOST_ERRORS);
        this.tell("failed", tag.probe.id, tag.failure);
        this.tell("changed");
      }
      report(error, id, cause);
    };
  }

  add(draft: Draft, subject?: unknown): Entry {
    const number = (this.timeline.at(-1)?.number ?? 0) + 1;
    const entry: Entry = { ...draft, number, time: Date.now(), by: this.by, outcomes: [] };
    append(this.timeline, entry);
    this.#latest = subject;
    this.tell("changed");
    return this.#keepOpen(entry);
  }

  #keepOpen(entry: Entry): Entry {
    if (!this.open) Promise.resolve().then(() => Object.assign(this, { open: undefined }));
    this.open = entry;
    return entry;
  }

  /** The entry that is being handled. Only a cookie or a stored value changes with no entry of its own. */
  current(): Entry {
    return this.open ?? this.add({ kind: "change", name: "A watched value changed" });
  }

  #noteStep(event?: DataEvent): void {
    const step = currentStep(this.engine);
    if (this.#latest === (event ?? step)) return;
    const entry = this.add(describeStep(this.engine, step, event), event ?? step);
    if (!event) entry.by = this.#writer ?? entry.by;
    this.#writer = undefined;
    if (event && (this.events.has(entry.name) || this.events.size < MOST_EVENT_NAMES)) {
      this.events.set(entry.name, entry.number);
    }
    if (step) this.tell("step", entry, step);
    // A tag that is inactive or spent hears nothing, and this is where an analyst will look for it.
    for (const { probe, run } of (event && this.#byEvent.get(entry.name)) || []) {
      if (!run?.life)
        this.place(entry, {
          tag: probe.id,
          result: "waiting",
          reason: this.explain(probe.id).reason,
          ...causeOf(entry),
        });
    }
  }

  #noteConsent(): void {
    const data = this.consent();
    const those = (decision: Decision): string[] => Object.keys(data).filter((purpose) => data[purpose] === decision);
    const detail = (["granted", "denied"] as const)
      .flatMap((decision) => (those(decision).length ? `${decision}: ${those(decision).join(", ")}` : []))
      .join("; ");
    this.tell("consent");
    this.add({ kind: "consent", name: "Consent", detail: detail || "undecided", data });
    for (const { pending } of this.tags.values()) for (const attempt of pending) attempt.review();
  }

  /** Gives a click, a depth or the like one entry, however many tags hear it. */
  noteInteraction(event: DataEvent): Entry {
    const { host, steps } = this.engine;
    // One click can reach the engine through several listeners, each in a step of its own.
    const click = event.name === "click" ? host.window?.event : undefined;
    const subject = click ?? `${event.name} ${steps}`;
    if (this.#interaction?.[0] !== subject) this.#interaction = [subject, this.add(describeInteraction(event))];
    return this.#keepOpen(this.#interaction[1]);
  }

  /** An occurrence has reached a trigger. `isPast` says that it happened before the trigger listened. */
  hear(key: string, event: DataEvent, isPast: boolean, pass: () => void): void {
    const [tag, trigger] = this.#triggers.get(key) as [TagRecord, TriggerProbe];
    if (trigger.type === "event") this.#noteStep(event);
    const entry = isPast || HAVE_NO_ENTRY.includes(trigger.type) ? this.current() : this.noteInteraction(event);
    const filters = checkFilters(trigger, this.scopeOf(tag, event));
    const isTimely = checkDates(tag).every(({ ok }) => ok);
    const ignored = !isTimely
      ? "outside the tag's dates"
      : tag.run?.ignores?.()
        ? "while consent was denied"
        : undefined;
    tag.heard.set(trigger, { entry: entry.number, round: tag.rounds, filters, ignored });
    if (!isPast) this.tell("heard", trigger, event, entry);
    pass();
    if (!isPast && key.split(".")[2] === "triggers") {
      this.place(entry, { tag: tag.probe.id, result: "waiting", reason: whyNot(this, tag), ...causeOf(entry) });
    }
  }

  /** Lists an outcome under an entry, in place of the note that the tag still waits. */
  place(entry: Entry, outcome: Outcome): void {
    const index = entry.outcomes.findIndex(({ tag, result }) => tag === outcome.tag && result === "waiting");
    if (index >= 0) entry.outcomes.splice(index, 1);
    entry.outcomes.push(outcome);
    this.tell("changed");
  }

  readVariable(name: string, scope: Scope, read: Getter): unknown {
    const value = this.variables.has(name) ? this.variables.get(name) : read(scope);
    if (scope.engine !== this.quiet) this.tell("variable", name, value);
    return value;
  }

  scopeOf({ run, probe }: TagRecord, event = run?.event): Scope {
    return { engine: this.quiet, tag: run?.tag ?? { id: probe.id }, event };
  }

  decision(purpose: string): Decision {
    const consent = consentState(this.engine).of(purpose);
    return consent === undefined ? "undecided" : consent ? "granted" : "denied";
  }

  /** Each purpose that a tag needs or that the page has spoken of. */
  consent(): Record<string, Decision> {
    const needed = this.probes.tags.flatMap(({ purposes = [] }) => purposes);
    const purposes = new Set([...needed, ...Object.keys(this.engine.core.choices)]);
    return Object.fromEntries([...purposes].map((purpose) => [purpose, this.decision(purpose)]));
  }

  explain(id: string): Explanation {
    return explain(this, this.tags.get(id) as TagRecord);
  }

  report(): Report {
    const { engine, probes, timeline } = this;
    return {
      name: probes.name,
      env: probes.env,
      url: engine.host.url(),
      tags: probes.tags.map(({ id }) => this.explain(id)),
      timeline,
      state: toPlain(engine.core.state),
      consent: this.consent(),
    };
  }
}

export function allTriggers({ triggers, except }: TagProbe): TriggerProbe[] {
  const withChildren = (trigger: TriggerProbe): TriggerProbe[] => [trigger, ...trigger.children.flatMap(withChildren)];
  return [...triggers, ...except].flatMap(withChildren);
}
