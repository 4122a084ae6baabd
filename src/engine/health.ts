import { ERROR_EVENT } from "../data-layer/core.js";
import type { DataEvent } from "../data-layer/types.js";
import { isAllowed } from "./gtm/consent.js";
import { listenTo } from "./signals.js";
import type { Feature, Getter, Option, Run, Scope } from "./types.js";

/** What a report says of a tag. `ms` is the time that its firings took together. */
export const MEASURES = ["fired", "failed", "blocked", "held", "refused", "ms"] as const;
export type Measure = (typeof MEASURES)[number];

/** A count that is zero is left out. `missing` counts by the param's name. */
export type TagReport = Partial<Record<Measure, number>> & { missing?: Record<string, number> };

/** The body of a report. Pages of older releases go on sending theirs, so it is a stored format. */
export interface Report {
  v: 1;
  /** The hash in the container's file name. */
  release: string;
  /** 1 in a page load's first report, and 0 in those with what is new since. */
  loads: number;
  tags: Record<string, TagReport>;
}

/** How our own loaders, and `fetch` in each browser, say that a request got no answer. */
const NOT_LOADED = /^(Could not load|Timed out|Failed to fetch|NetworkError|Load failed)/;

/** The names of the params that lacked a value, by the params that were filled. */
const lacks = /* @__PURE__ */ new WeakMap<object, Set<string>>();

type Filling = Scope & { missing?: Set<string> };

/** The tag's part of the next report. */
function reportOf({ engine, tag }: Run): TagReport {
  const tags = engine.shared.health as Report["tags"];
  tags[tag.id] ??= {};
  return tags[tag.id] as TagReport;
}

function count(run: Run, measure: Measure, amount = 1): void {
  const report = reportOf(run);
  report[measure] = (report[measure] ?? 0) + amount;
}

export const reportsHealth =
  (url: string, sample: number, release: string): Feature =>
  ({ host: { window }, shared, on }) => {
    const isSampled = Math.random() < sample;
    let loads = 1;
    shared.health = Object.create(null);
    const send = (): void => {
      const tags = shared.health as Report["tags"];
      if (!isSampled || !(loads || Object.keys(tags).length)) return;
      const body = JSON.stringify({ v: 1, release, loads, tags } satisfies Report);
      shared.health = Object.create(null);
      loads = 0;
      // `sendBeacon` would add the visitor's cookies and the page's address.
      window
        ?.fetch(url, {
          method: "POST",
          body,
          mode: "no-cors",
          credentials: "omit",
          referrerPolicy: "no-referrer",
          keepalive: true,
        })
        .catch(() => {});
    };
    on(
      "dispose",
      listenTo(window, "visibilitychange", () => window?.document.hidden && send()),
    );
    on("dispose", listenTo(window, "pagehide", send));
  };

/** The outermost option of each tag. */
export const countsHealth: Option = (run) => {
  const { fire, call, ignores } = run;
  run.ignores = () => {
    if (run.isDenied?.()) count(run, "refused");
    return ignores?.();
  };
  run.fire = (firing) => {
    if (run.isDenied && !run.consent?.()) count(run, run.isDenied() ? "refused" : "held");
    return fire(firing);
  };
  run.call = (context) => {
    const start = performance.now();
    const end = (): void => count(run, "ms", Math.round(performance.now() - start));
    count(run, "fired");
    for (const name of lacks.get(context.params) ?? []) {
      const report = reportOf(run);
      report.missing = { ...report.missing, [name]: (report.missing?.[name] ?? 0) + 1 };
    }
    const result = call(context) as PromiseLike<unknown> | undefined;
    if (result?.then) result.then(end, end);
    else end();
    return result;
  };
  run.engine.on<DataEvent>(`event.${ERROR_EVENT}`, ({ data }) => {
    const { tag, message } = Object(data);
    if (tag === run.tag.id) count(run, NOT_LOADED.test(message) ? "blocked" : "failed");
  });
};

/** Google's consent check keeps no state on a run, so its refusals are counted apart. */
export const countsRefusals =
  (purposes: string[]): Option =>
  (run) => {
    const { engine, fire } = run;
    run.fire = (firing) => {
      if (!purposes.every((purpose) => isAllowed(engine, purpose))) count(run, "refused");
      return fire(firing);
    };
  };

/** A placeholder in the param of that name. It is read once, as without `health`. */
export const notedIfMissing =
  (read: Getter, name: string): Getter =>
  (scope: Filling) => {
    const value = read(scope);
    if ((value ?? "") === "") scope.missing?.add(name);
    return value;
  };

export const notingMissing =
  (fill: Getter<Record<string, unknown>>): Getter<Record<string, unknown>> =>
  (scope) => {
    const filling: Required<Pick<Filling, "missing">> & Scope = { ...scope, missing: new Set() };
    const params = fill(filling);
    lacks.set(params, filling.missing);
    return params;
  };
